import type { Arithmetic } from '../../isa/arithmetic';
import { either, i32, i64, Type, type Code } from './wasm';

/** Code that computes on registers of 32 bits. Most operations are WebAssembly's own. */
export const WORD_CODE: Arithmetic<Code> = {
  ...i32,
  mulHighU: (a, b) => i32.wrap(i64.shrU(i64.mul(i64.extendU(a), i64.extendU(b)), i64.of(32n))),
  // A division that is not chosen must not be made, since it would trap.
  choose: (condition, yes, no) => either(Type.I32, condition, yes, no),
};
