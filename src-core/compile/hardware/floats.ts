const single = new Float32Array(1);
const singleBits = new Uint32Array(single.buffer);
const double = new Float64Array(1);
const doubleBits = new BigUint64Array(double.buffer);
const CANONICAL_NAN = 0x7fc00000;

export function toFloat(bits: number): number {
  singleBits[0] = bits;
  return single[0];
}

/** Rounds to nearest. Every NaN becomes the one that the cores produce. */
export function fromFloat(value: number): number {
  single[0] = value;
  return Number.isNaN(value) ? CANONICAL_NAN : singleBits[0];
}

export function doubleOf(bits: bigint): number {
  doubleBits[0] = bits;
  return double[0];
}

/** `a * b + c` for singles, rounded to odd, so that rounding it to a single rounds only once. */
export function fuse(a: number, b: number, c: number): number {
  const product = a * b;
  const sum = product + c;
  const fromC = sum - product;
  const lost = product - (sum - fromC) + (c - fromC);
  if (lost === 0 || !Number.isFinite(sum)) return sum;
  double[0] = sum;
  if ((doubleBits[0] & 1n) === 0n) doubleBits[0] += lost > 0 === sum > 0 ? 1n : -1n;
  return double[0];
}
