import { LARGE, SAFE_SUM, SMALL, SPLITTER } from '../../isa/fast-float';
import {
  f64,
  get,
  i32,
  i64,
  leave,
  select,
  set,
  Type,
  when,
  type Code,
  type WasmFunction,
} from './wasm';

enum Value {
  A,
  B,
  C,
  Product,
  Sum,
  AHigh,
  BHigh,
  SumError,
  ProductError,
  Rest,
  RestError,
}

const [a, b, c, product, sum, aHigh, bHigh, sumError, productError, rest, restError] = Array.from(
  { length: Value.RestError + 1 },
  (_, local) => get(local),
);
const { add, sub, mul } = f64;
const ZERO = f64.of(0);
const DECLINE = leave(f64.of(NaN));

const isModerate = (value: Code): Code =>
  i32.and(f64.gt(f64.abs(value), f64.of(SMALL)), f64.lt(f64.abs(value), f64.of(LARGE)));

function errorOfSum(first: Code, second: Code, rounded: Code): Code {
  const fromSecond = sub(rounded, first);
  return add(sub(first, sub(rounded, fromSecond)), sub(second, fromSecond));
}

function highHalf(value: Code): Code {
  const scaled = mul(value, f64.of(SPLITTER));
  return sub(scaled, sub(scaled, value));
}

const [aLow, bLow] = [sub(a, aHigh), sub(b, bHigh)];
const crossTerms = [mul(aHigh, bLow), mul(aLow, bHigh), mul(aLow, bLow)];
/** Rounding to odd is rounding toward zero, and then setting the last bit. */
const towardZero = i64.shrS(i64.xor(i64.bitsOf(rest), i64.bitsOf(restError)), i64.of(63n));
const oddRest = f64.fromBits(i64.or(i64.add(i64.bitsOf(rest), towardZero), i64.of(1n)));

/** `fuseDoubles` of `fast-float.ts`, without the flags. It declines with a NaN. */
export const FUSE: WasmFunction = {
  parameters: [Type.F64, Type.F64, Type.F64],
  result: Type.F64,
  locals: Array<Type>(Value.RestError - Value.C).fill(Type.F64),
  body: [
    set(Value.Product, mul(a, b)),
    set(Value.Sum, add(c, product)),
    when(i32.eqz(f64.lt(f64.abs(sum), f64.of(SAFE_SUM))), DECLINE),
    when(
      i32.eqz(i32.and(isModerate(a), isModerate(b))),
      when(i32.or(f64.eq(a, ZERO), f64.eq(b, ZERO)), leave(sum)),
      DECLINE,
    ),
    set(Value.AHigh, highHalf(a)),
    set(Value.BHigh, highHalf(b)),
    set(
      Value.ProductError,
      crossTerms.reduce((total, term) => add(total, term), sub(mul(aHigh, bHigh), product)),
    ),
    set(Value.SumError, errorOfSum(c, product, sum)),
    set(Value.Rest, add(sumError, productError)),
    set(Value.RestError, errorOfSum(sumError, productError, rest)),
    add(sum, select(f64.eq(restError, ZERO), rest, oddRest)),
  ],
};
