import { lookUp } from '../../common/errors';
import type { Word } from './design';
import { fromFloat, fuse, toFloat } from './floats';

export type Operator = (a: Word, b: Word, c: Word) => Word;
type Narrow = (a: number, b: number, c: number) => number;
type Exact = (a: bigint, b: bigint, c: bigint, bits: number) => bigint | boolean;

const SIGN = 0x80000000;
const signed = BigInt.asIntN;
const onesOf = (bits: number): bigint => (1n << BigInt(bits)) - 1n;
const digits = (a: bigint, bits: number): string => a.toString(2).padStart(bits, '0');
const reversed = (parts: string[]): bigint => BigInt(`0b${parts.reverse().join('')}`);
const clamp = (a: bigint, low: bigint, high: bigint): bigint =>
  a < low ? low : a > high ? high : a;
const saturate = (a: bigint, bits: number): bigint =>
  clamp(a, -onesOf(bits - 1) - 1n, onesOf(bits - 1));

/** Integer operations of any width. What C leaves undefined comes out as on the cores. */
const EXACT: Readonly<Record<string, Exact>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  udiv: (a, b) => (b === 0n ? -1n : a / b),
  urem: (a, b) => (b === 0n ? a : a % b),
  sdiv: (a, b, _, n) => (b === 0n ? -1n : signed(n, a) / signed(n, b)),
  srem: (a, b, _, n) => (b === 0n ? a : signed(n, a) % signed(n, b)),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b, _, n) => a << (b % BigInt(n)),
  lshr: (a, b, _, n) => a >> (b % BigInt(n)),
  ashr: (a, b, _, n) => signed(n, a) >> (b % BigInt(n)),
  fshl: (a, b, c, n) => ((a << BigInt(n)) | b) >> (BigInt(n) - (c % BigInt(n))),
  fshr: (a, b, c, n) => ((a << BigInt(n)) | b) >> (c % BigInt(n)),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  ult: (a, b) => a < b,
  ule: (a, b) => a <= b,
  ugt: (a, b) => a > b,
  uge: (a, b) => a >= b,
  slt: (a, b, _, n) => signed(n, a) < signed(n, b),
  sle: (a, b, _, n) => signed(n, a) <= signed(n, b),
  sgt: (a, b, _, n) => signed(n, a) > signed(n, b),
  sge: (a, b, _, n) => signed(n, a) >= signed(n, b),
  ucmp: (a, b) => clamp(a - b, -1n, 1n),
  scmp: (a, b, _, n) => clamp(signed(n, a) - signed(n, b), -1n, 1n),
  umin: (a, b) => (a < b ? a : b),
  umax: (a, b) => (a > b ? a : b),
  smin: (a, b, _, n) => (signed(n, a) < signed(n, b) ? a : b),
  smax: (a, b, _, n) => (signed(n, a) > signed(n, b) ? a : b),
  abs: (a, _b, _c, n) => (signed(n, a) < 0n ? -a : a),
  'uadd.sat': (a, b, _, n) => clamp(a + b, 0n, onesOf(n)),
  'usub.sat': (a, b) => (a > b ? a - b : 0n),
  'sadd.sat': (a, b, _, n) => saturate(signed(n, a) + signed(n, b), n),
  'ssub.sat': (a, b, _, n) => saturate(signed(n, a) - signed(n, b), n),
  ctpop: (a) => BigInt(a.toString(2).replaceAll('0', '').length),
  ctlz: (a, _b, _c, n) => BigInt(/^0*/.exec(digits(a, n))![0].length),
  cttz: (a, _b, _c, n) => BigInt(/0*$/.exec(digits(a, n))![0].length),
  bswap: (a, _b, _c, n) => reversed(digits(a, n).match(/.{8}/g)!),
  bitreverse: (a, _b, _c, n) => reversed([...digits(a, n)]),
  sext: (a, _b, _c, n) => signed(n, a),
  resize: (a) => a,
};

/** The common ones again, for 32 bits, where they need no `bigint`. */
const WORD: Readonly<Record<string, Narrow>> = {
  add: (a, b) => (a + b) >>> 0,
  sub: (a, b) => (a - b) >>> 0,
  mul: (a, b) => Math.imul(a, b) >>> 0,
  and: (a, b) => (a & b) >>> 0,
  or: (a, b) => (a | b) >>> 0,
  xor: (a, b) => (a ^ b) >>> 0,
  shl: (a, b) => (a << b) >>> 0,
  lshr: (a, b) => a >>> b,
  ashr: (a, b) => (a >> b) >>> 0,
  eq: (a, b) => +(a === b),
  ne: (a, b) => +(a !== b),
  ult: (a, b) => +(a < b),
  uge: (a, b) => +(a >= b),
  slt: (a, b) => +((a | 0) < (b | 0)),
  sge: (a, b) => +((a | 0) >= (b | 0)),
};

const arithmetic =
  (apply: Narrow): Narrow =>
  (a, b, c) =>
    fromFloat(apply(toFloat(a), toFloat(b), toFloat(c)));
const ignoringNaN = (pick: (a: number, b: number) => number): Narrow =>
  arithmetic((a, b) => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : pick(a, b)));

/** The bit of `llvm.is.fpclass`'s mask that describes a value. */
function classOf(bits: number): number {
  const size = bits & ~SIGN;
  if (size > 0x7f800000) return size & 0x400000 ? 1 : 0;
  const rank = size === 0 ? 0 : size < 0x800000 ? 1 : size < 0x7f800000 ? 2 : 3;
  return bits & SIGN ? 5 - rank : 6 + rank;
}

const FLOAT: Readonly<Record<string, Narrow>> = {
  fadd: arithmetic((a, b) => a + b),
  fsub: arithmetic((a, b) => a - b),
  fmul: arithmetic((a, b) => a * b),
  fdiv: arithmetic((a, b) => a / b),
  sqrt: arithmetic(Math.sqrt),
  fma: arithmetic(fuse),
  minnum: ignoringNaN(Math.min),
  maxnum: ignoringNaN(Math.max),
  fneg: (a) => (a ^ SIGN) >>> 0,
  fabs: (a) => a & ~SIGN,
  copysign: (a, b) => ((a & ~SIGN) | (b & SIGN)) >>> 0,
  'is.fpclass': (a, mask) => (mask >> classOf(a)) & 1,
  sitofp: (a) => fromFloat(a | 0),
  uitofp: (a) => fromFloat(a),
  fptosi: (a) => toInteger(toFloat(a), -SIGN, SIGN - 1),
  fptoui: (a) => toInteger(toFloat(a), 0, 2 * SIGN - 1),
};

function toInteger(value: number, low: number, high: number): number {
  return (Number.isNaN(value) ? high : Math.min(Math.max(value, low), high)) >>> 0;
}

/** Which of less, equal and greater make each comparison of floats true. */
const RELATIONS: Readonly<Record<string, string>> = {
  eq: '=',
  ne: '<>',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
  rd: '<=>',
  no: '',
};

function comparison(predicate: string): Narrow {
  const holds = RELATIONS[predicate.slice(1)];
  return (left, right) => {
    const [a, b] = [toFloat(left), toFloat(right)];
    const relation = a < b ? '<' : a > b ? '>' : a === b ? '=' : undefined;
    return +(relation ? holds.includes(relation) : predicate.startsWith('u'));
  };
}

export const isOperator = (kind: string): boolean =>
  Object.hasOwn(EXACT, kind) || Object.hasOwn(FLOAT, kind);

/** What an operation computes. The names are LLVM's. */
export function operatorOf(kind: string, bits: number, inputBits: number = bits): Operator {
  if (kind === 'select') return (condition, a, b) => (condition ? a : b);
  if (kind.startsWith('fcmp.')) return comparison(kind.slice('fcmp.'.length)) as Operator;
  const narrow = lookUp(FLOAT, kind) ?? (inputBits === 32 ? lookUp(WORD, kind) : undefined);
  if (narrow) return narrow as Operator;
  const exact = EXACT[kind];
  return (a, b, c) => {
    const result = BigInt.asUintN(bits, BigInt(exact(BigInt(a), BigInt(b), BigInt(c), inputBits)));
    return bits > 32 ? result : Number(result);
  };
}
