import { copyBytes, type MemoryObserver } from '../../machine/memory/address-space';
import { KeyStack } from './key-stack';

/** The old contents of the lines that a transaction has written, oldest first. */
export class UndoLog implements MemoryObserver {
  readonly addresses: KeyStack = new KeyStack();
  data: DataView;

  constructor(readonly line: number) {
    this.data = new DataView(new ArrayBuffer(16 * line));
  }

  get length(): number {
    return this.addresses.length;
  }

  get newestAddress(): number {
    return this.addresses.keys[this.length - 1];
  }

  /** Adds an entry, and returns where in `data` its contents go. */
  append(address: number): number {
    const at = this.length * this.line;
    if (at === this.data.byteLength) {
      const larger = new Uint8Array(2 * at);
      larger.set(new Uint8Array(this.data.buffer));
      this.data = new DataView(larger.buffer);
    }
    this.addresses.push(address);
    return at;
  }

  popInto(buffer: DataView): void {
    this.addresses.truncate(this.length - 1);
    copyBytes(this.data, this.length * this.line, buffer, 0, this.line);
  }

  /** The kernel, working for another thread, sees what was there before the transaction. */
  overlay(address: number, bytes: Uint8Array): void {
    this.forEachIn(address, bytes.length, (old, offset) => bytes.set(old, offset));
  }

  /** What the kernel writes must survive the rollback that it causes. */
  poked(address: number, bytes: Uint8Array): void {
    this.forEachIn(address, bytes.length, (old, offset) =>
      old.set(bytes.subarray(offset, offset + old.length)),
    );
  }

  remapped(address: number, length: number, cleared: boolean): void {
    if (cleared) this.forEachIn(address, length, (old) => old.fill(0));
  }

  /** Visits the logged parts of a range, newest first. */
  private forEachIn(
    address: number,
    length: number,
    visit: (old: Uint8Array, offset: number) => void,
  ): void {
    for (let index = this.length - 1; index >= 0; index--) {
      const base = this.addresses.keys[index] >>> 0;
      const start = Math.max(base, address);
      const size = Math.min(base + this.line, address + length) - start;
      if (size > 0)
        visit(
          new Uint8Array(this.data.buffer, index * this.line + start - base, size),
          start - address,
        );
    }
  }
}
