/** Matches no address: a tag's bits below the line size are zero, apart from the low three. */
export const CLOSED = -1;

/**
 * The line last used in each set of a first-level cache. The interpreter reads it directly, and a
 * match is a hit that changes no state. An entry is four words: the tag for reads, the tag for
 * writes, what to add to an address to find its data, and a spare.
 */
export class HitTable {
  entries: Int32Array;
  /** Comes before a line is taken away from outside, while the table is still as it was. */
  beforeClosing: () => void = () => undefined;
  readonly lineShift: number;
  readonly lineMask: number;
  readonly setMask: number;
  private dataStart: number = 0;

  constructor(sets: number, line: number) {
    this.entries = new Int32Array(4 * sets).fill(CLOSED);
    this.lineShift = Math.log2(line);
    this.lineMask = -line;
    this.setMask = sets - 1;
  }

  /** Keeps the entries elsewhere, before any is open, and says where the data begins. */
  moveTo(entries: Int32Array, dataStart: number): void {
    this.entries = entries.fill(CLOSED);
    this.dataStart = dataStart;
  }

  open(address: number, writable: boolean, offset: number): void {
    const entry = this.entryOf(address);
    this.entries[entry] = address & this.lineMask;
    this.entries[entry + 1] = writable ? address & this.lineMask : CLOSED;
    this.entries[entry + 2] = offset + this.dataStart;
  }

  /** For the core's own access. */
  closeSet(address: number): void {
    const entry = this.entryOf(address);
    this.entries[entry] = CLOSED;
    this.entries[entry + 1] = CLOSED;
  }

  closeLine(address: number, keepReadable: boolean): void {
    const entry = this.entryOf(address);
    if (this.entries[entry + +keepReadable] !== (address & this.lineMask)) return;
    this.beforeClosing();
    if (!keepReadable) this.entries[entry] = CLOSED;
    this.entries[entry + 1] = CLOSED;
  }

  /** Whether a hit could write to any of a range. Of a long range it just says yes. */
  mayWrite(address: number, length: number): boolean {
    if (length >>> this.lineShift > this.setMask) return true;
    for (
      let line = (address & this.lineMask) >>> 0;
      line < address + length;
      line -= this.lineMask
    ) {
      if (this.entries[this.entryOf(line) + 1] === (line | 0)) return true;
    }
    return false;
  }

  closeAll(): void {
    this.beforeClosing();
    this.entries.fill(CLOSED);
  }

  closeRange(address: number, length: number): void {
    for (let entry = 0; entry < this.entries.length; entry += 4) {
      const tag = this.entries[entry] >>> 0;
      if (tag >= address && tag < address + length) this.entries.fill(CLOSED, entry, entry + 2);
    }
  }

  private entryOf(address: number): number {
    return ((address >>> this.lineShift) & this.setMask) << 2;
  }
}
