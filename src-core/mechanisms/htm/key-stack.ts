export const NOT_FOUND = -1;

/**
 * A stack of integer keys, each with a value, that can also be searched by key. All that a
 * transaction accumulates is kept in these, so a checkpoint saves it by noting a length.
 */
export class KeyStack {
  length: number = 0;
  keys: Int32Array = new Int32Array(64);
  values: Int32Array = new Int32Array(64);
  /** Hash chains, newest first: the head of each bucket, and the entry after each entry. */
  private heads: Int32Array = new Int32Array(64).fill(NOT_FOUND);
  private links: Int32Array = new Int32Array(64);

  /** The position of the newest entry with this key. */
  indexOf(key: number): number {
    let index = this.heads[this.bucketOf(key)];
    while (index !== NOT_FOUND && this.keys[index] !== key) index = this.links[index];
    return index;
  }

  has(key: number): boolean {
    return this.indexOf(key) !== NOT_FOUND;
  }

  push(key: number, value: number = 0): void {
    if (this.length === this.keys.length) this.grow();
    const bucket = this.bucketOf(key);
    this.keys[this.length] = key;
    this.values[this.length] = value;
    this.links[this.length] = this.heads[bucket];
    this.heads[bucket] = this.length++;
  }

  /** Pushes a key unless it is there, and returns whether it did. */
  add(key: number, value: number = 0): boolean {
    if (this.has(key)) return false;
    this.push(key, value);
    return true;
  }

  truncate(length: number): void {
    while (this.length > length) {
      const index = --this.length;
      this.heads[this.bucketOf(this.keys[index])] = this.links[index];
    }
  }

  private bucketOf(key: number): number {
    return Math.imul(key, 0x9e3779b1) >>> (Math.clz32(this.heads.length) + 1);
  }

  private grow(): void {
    const { keys, values, length } = this;
    this.keys = new Int32Array(2 * length);
    this.values = new Int32Array(2 * length);
    this.links = new Int32Array(2 * length);
    this.heads = new Int32Array(2 * length).fill(NOT_FOUND);
    this.length = 0;
    keys.forEach((key, index) => this.push(key, values[index]));
  }
}
