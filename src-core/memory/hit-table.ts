/** Matches no address: a tag's bits below the line size are zero, apart from the low three. */
export const CLOSED = -1;

/**
 * The line last used in each set of a first-level cache. The interpreter reads it directly, and a
 * match is a hit that changes no state. An entry is four words: the tag for reads, the tag for
 * writes, what to add to an address to find its data, and a spare.
 */
export class HitTable {
  readonly entries: Int32Array;
  readonly lineShift: number;
  readonly lineMask: number;
  readonly setMask: number;

  constructor(sets: number, line: number) {
    this.entries = new Int32Array(4 * sets).fill(CLOSED);
    this.lineShift = Math.log2(line);
    this.lineMask = -line;
    this.setMask = sets - 1;
  }

  open(address: number, writable: boolean, offset: number): void {
    const entry = this.entryOf(address);
    this.entries[entry] = address & this.lineMask;
    this.entries[entry + 1] = writable ? address & this.lineMask : CLOSED;
    this.entries[entry + 2] = offset;
  }

  closeSet(address: number): void {
    const entry = this.entryOf(address);
    this.entries[entry] = CLOSED;
    this.entries[entry + 1] = CLOSED;
  }

  closeLine(address: number, keepReadable: boolean): void {
    const entry = this.entryOf(address);
    if (this.entries[entry] !== (address & this.lineMask)) return;
    if (!keepReadable) this.entries[entry] = CLOSED;
    this.entries[entry + 1] = CLOSED;
  }

  closeAll(): void {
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
