import { DOUBLE, SINGLE, unpack, type Unpacked } from './soft-float';

export const BOXED = -1;
const CANONICAL_SINGLE = 0x7fc00000;
const CANONICAL_DOUBLE_HIGH = 0x7ff80000;

/** The 32 floating-point registers. A single is valid only when boxed under 32 ones. */
export class FloatRegisters {
  readonly doubles: Float64Array;
  readonly singles: Float32Array;

  /** `words` has two a register, low word first. */
  constructor(readonly words: Int32Array) {
    this.doubles = new Float64Array(words.buffer, words.byteOffset, 32);
    this.singles = new Float32Array(words.buffer, words.byteOffset, 64);
  }

  value(index: number, isDouble: boolean): number {
    if (isDouble) return this.doubles[index];
    return this.words[2 * index + 1] === BOXED ? this.singles[2 * index] : NaN;
  }

  /** The word that holds the sign and the exponent. */
  topWord(index: number, isDouble: boolean): number {
    const high = this.words[2 * index + 1];
    if (isDouble) return high;
    return high === BOXED ? this.words[2 * index] : CANONICAL_SINGLE;
  }

  isSignalling(index: number, isDouble: boolean): boolean {
    const quietBit = isDouble ? 1 << 19 : 1 << 22;
    return (
      Number.isNaN(this.value(index, isDouble)) && (this.topWord(index, isDouble) & quietBit) === 0
    );
  }

  unpacked(index: number, isDouble: boolean): Unpacked {
    const top = BigInt(this.topWord(index, isDouble) >>> 0);
    if (!isDouble) return unpack(SINGLE, top);
    return unpack(DOUBLE, (top << 32n) | BigInt(this.words[2 * index] >>> 0));
  }

  setWords(index: number, low: number, high: number): void {
    this.words[2 * index] = low;
    this.words[2 * index + 1] = high;
  }

  setBits(index: number, isDouble: boolean, bits: bigint): void {
    const low = Number(BigInt.asIntN(32, bits));
    this.setWords(index, low, isDouble ? Number(BigInt.asIntN(32, bits >> 32n)) : BOXED);
  }

  /** Stores a value that the format holds exactly. Any NaN becomes the canonical one. */
  setValue(index: number, isDouble: boolean, value: number): void {
    if (Number.isNaN(value)) {
      if (isDouble) this.setWords(index, 0, CANONICAL_DOUBLE_HIGH);
      else this.setWords(index, CANONICAL_SINGLE, BOXED);
    } else if (isDouble) {
      this.doubles[index] = value;
    } else {
      this.singles[2 * index] = value;
      this.words[2 * index + 1] = BOXED;
    }
  }
}
