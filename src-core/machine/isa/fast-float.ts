import type { FloatRegisters } from './float-registers';

/*
 * Round-to-nearest arithmetic on the host's doubles, for operands far from overflow and underflow.
 * Each function stores its result and returns the flags to raise, or returns DECLINED. A rounding
 * error is itself a double, which is how the inexact flag and the fused multiply-add come out right.
 */
export const DECLINED = -1;
const EXACT = 0;
const INEXACT = 1;

export const SMALL = 2 ** -400;
export const LARGE = 2 ** 400;
export const SAFE_SUM = 2 ** 1000;
const SMALLEST_NORMAL_SINGLE = 2 ** -126;
export const SPLITTER = 2 ** 27 + 1;

const scratch = new Float64Array(1);
const scratchWords = new Int32Array(scratch.buffer);

function isModerate(value: number): boolean {
  const size = Math.abs(value);
  return size > SMALL && size < LARGE;
}

/** Knuth's two-sum: what was lost when `a + b` was rounded to `sum`. */
function sumError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

function highHalf(value: number): number {
  const scaled = value * SPLITTER;
  return scaled - (scaled - value);
}

/** Dekker's product: what was lost when `a * b` was rounded to `product`. */
function productError(a: number, b: number, product: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Leaves `a + b`, rounded to odd, in `scratch`: it can then be rounded again without harm. */
function addToOdd(a: number, b: number): void {
  const sum = a + b;
  const error = sumError(a, b, sum);
  scratch[0] = sum;
  if (error === 0 || (scratchWords[0] & 1) === 1) return;
  if (error > 0 === sum > 0) scratchWords[0]++;
  else if (scratchWords[0]-- === 0) scratchWords[1]--;
}

/** Rounds to a single a double that is exact, rounded to odd, or a quotient or root of singles. */
export function narrow(f: FloatRegisters, rd: number, wide: number): number {
  const single = Math.fround(wide);
  const size = Math.abs(single);
  if (!(size < Infinity) || (size <= SMALLEST_NORMAL_SINGLE && single !== wide)) return DECLINED;
  f.setValue(rd, false, single);
  return single === wide ? EXACT : INEXACT;
}

export function addSingles(f: FloatRegisters, rd: number, a: number, b: number): number {
  if (!(Math.abs(a + b) < Infinity)) return DECLINED;
  addToOdd(a, b);
  return narrow(f, rd, scratch[0]);
}

export function addDoubles(f: FloatRegisters, rd: number, a: number, b: number): number {
  const sum = a + b;
  if (!(Math.abs(sum) < SAFE_SUM)) return DECLINED;
  f.doubles[rd] = sum;
  return sumError(a, b, sum) === 0 ? EXACT : INEXACT;
}

/** `known` says that the inexact flag is set already, so that it need not be worked out. */
export function multiplyDoubles(
  f: FloatRegisters,
  rd: number,
  a: number,
  b: number,
  known: boolean,
): number {
  const product = a * b;
  const exactZero = product === 0 && (a === 0 || b === 0);
  if (!exactZero && !(isModerate(a) && isModerate(b))) return DECLINED;
  f.doubles[rd] = product;
  return known || exactZero || productError(a, b, product) === 0 ? EXACT : INEXACT;
}

export function divideDoubles(f: FloatRegisters, rd: number, a: number, b: number): number {
  if (!isModerate(b) || !(a === 0 || isModerate(a))) return DECLINED;
  const quotient = a / b;
  f.doubles[rd] = quotient;
  return quotient * b === a && productError(quotient, b, a) === 0 ? EXACT : INEXACT;
}

export function rootOfDouble(f: FloatRegisters, rd: number, a: number): number {
  if (!(a === 0 || (a > 0 && isModerate(a)))) return DECLINED;
  const root = Math.sqrt(a);
  f.doubles[rd] = root;
  return root * root === a && productError(root, root, a) === 0 ? EXACT : INEXACT;
}

/** Boldo and Melquiond's emulation of a fused multiply-add. `signs` is as in the opcode. */
export function fuseDoubles(
  f: FloatRegisters,
  rd: number,
  rs1: number,
  rs2: number,
  rs3: number,
  signs: number,
): number {
  const a = signs & 2 ? -f.doubles[rs1] : f.doubles[rs1];
  const b = f.doubles[rs2];
  const c = signs & 1 ? -f.doubles[rs3] : f.doubles[rs3];
  const product = a * b;
  const sum = c + product;
  if (!(Math.abs(sum) < SAFE_SUM)) return DECLINED;
  if (a === 0 || b === 0) {
    f.doubles[rd] = sum;
    return EXACT;
  }
  if (!isModerate(a) || !isModerate(b)) return DECLINED;
  addToOdd(sumError(c, product, sum), productError(a, b, product));
  const rest = scratch[0];
  const result = sum + rest;
  f.doubles[rd] = result;
  return sumError(sum, rest, result) === 0 ? EXACT : INEXACT;
}
