import { KeyStack } from './key-stack';
import type { HtmSpec } from './parameters';

/** Murmur3's finalizer, seeded apart for each of a Bloom filter's hash functions. */
function scramble(line: number, which: number): number {
  let hash = line + Math.imul(which + 1, 0x9e3779b9);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** A read signature and a write signature. An exact one has a bit for every line. */
export class Signature {
  /** The bits that are set, in order, so that a saved signature is a length. */
  readonly bits: KeyStack = new KeyStack();
  private readonly hashes: number;
  private readonly lineShift: number;

  constructor(
    private readonly spec: Pick<HtmSpec, 'signature' | 'signatureBits' | 'hashes'>,
    line: number,
  ) {
    this.hashes = spec.signature === 'bloom' ? spec.hashes : 1;
    this.lineShift = Math.log2(line);
  }

  add(block: number, written: boolean): void {
    for (let which = 0; which < this.hashes; which++)
      this.bits.add(2 * this.bitOf(block, which) + +written);
  }

  /** Whether another's read, or write, of the line would break isolation. */
  conflicts(block: number, writes: boolean): boolean {
    return this.has(block, true) || (writes && this.has(block, false));
  }

  private has(block: number, written: boolean): boolean {
    for (let which = 0; which < this.hashes; which++) {
      if (!this.bits.has(2 * this.bitOf(block, which) + +written)) return false;
    }
    return true;
  }

  private bitOf(block: number, which: number): number {
    const { signature, signatureBits } = this.spec;
    const line = block >>> this.lineShift;
    if (signature === 'bloom') return scramble(line, which) % signatureBits;
    return signature === 'bit-select' ? line & (signatureBits - 1) : line;
  }
}
