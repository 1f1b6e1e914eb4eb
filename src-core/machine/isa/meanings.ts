import { WORD, type Arithmetic } from './arithmetic';
import { Atomic } from './instructions';
import { Op, opOf, sizeOf } from './operations';

/** What an instruction computes from two operands, at any width and in any arithmetic. */
export type Meaning = <Value>(w: Arithmetic<Value>, a: Value, b: Value) => Value;

const add: Meaning = (w, a, b) => w.add(a, b);
const and: Meaning = (w, a, b) => w.and(a, b);
const or: Meaning = (w, a, b) => w.or(a, b);
const xor: Meaning = (w, a, b) => w.xor(a, b);
const shiftLeft: Meaning = (w, a, b) => w.shl(a, b);
const shiftRight: Meaning = (w, a, b) => w.shrU(a, b);
const shiftRightSigned: Meaning = (w, a, b) => w.shrS(a, b);
const less: Meaning = (w, a, b) => w.ltS(a, b);
const below: Meaning = (w, a, b) => w.ltU(a, b);

/** Reading a negative `a` as unsigned adds `b` to the upper half of their product. */
const excess: Meaning = (w, a, b) => w.and(w.shrS(a, w.of(-1)), b);
const highMixed: Meaning = (w, a, b) => w.sub(w.mulHighU(a, b), excess(w, a, b));

/** `a` is rs1, and `b` is rs2 or the immediate. The result goes to rd. */
export const RESULTS: Readonly<Partial<Record<Op, Meaning>>> = {
  [Op.Add]: add,
  [Op.Addi]: add,
  [Op.Sub]: (w, a, b) => w.sub(a, b),
  [Op.Slt]: less,
  [Op.Slti]: less,
  [Op.Sltu]: below,
  [Op.Sltiu]: below,
  [Op.And]: and,
  [Op.Andi]: and,
  [Op.Or]: or,
  [Op.Ori]: or,
  [Op.Xor]: xor,
  [Op.Xori]: xor,
  [Op.Sll]: shiftLeft,
  [Op.Slli]: shiftLeft,
  [Op.Srl]: shiftRight,
  [Op.Srli]: shiftRight,
  [Op.Sra]: shiftRightSigned,
  [Op.Srai]: shiftRightSigned,
  [Op.Mul]: (w, a, b) => w.mul(a, b),
  [Op.Mulhu]: (w, a, b) => w.mulHighU(a, b),
  [Op.Mulhsu]: highMixed,
  [Op.Mulh]: (w, a, b) => w.sub(highMixed(w, a, b), excess(w, b, a)),
  [Op.Div]: (w, a, b) =>
    w.choose(b, w.choose(w.eq(b, w.of(-1)), w.sub(w.of(0), a), w.divS(a, b)), w.of(-1)),
  [Op.Divu]: (w, a, b) => w.choose(b, w.divU(a, b), w.of(-1)),
  [Op.Rem]: (w, a, b) => w.choose(b, w.remS(a, b), a),
  [Op.Remu]: (w, a, b) => w.choose(b, w.remU(a, b), a),
};

/** Of rs1 and rs2. The branch is taken unless it is zero. */
export const CONDITIONS: Readonly<Partial<Record<Op, Meaning>>> = {
  [Op.Beq]: (w, a, b) => w.eq(a, b),
  [Op.Bne]: (w, a, b) => w.ne(a, b),
  [Op.Blt]: less,
  [Op.Bge]: (w, a, b) => w.geS(a, b),
  [Op.Bltu]: below,
  [Op.Bgeu]: (w, a, b) => w.geU(a, b),
};

/** Where `jalr` goes, from rs1 and the immediate. */
export const indirectTarget: Meaning = (w, a, b) => w.and(w.add(a, b), w.of(-2));

/** What an atomic stores. `a` is the old value, and `b` is rs2. */
export const UPDATES: Readonly<Partial<Record<Atomic, Meaning>>> = {
  [Atomic.Swap]: (_w, _a, b) => b,
  [Atomic.Add]: add,
  [Atomic.And]: and,
  [Atomic.Or]: or,
  [Atomic.Xor]: xor,
  [Atomic.Min]: (w, a, b) => w.choose(w.ltS(a, b), a, b),
  [Atomic.Max]: (w, a, b) => w.choose(w.ltS(a, b), b, a),
  [Atomic.Minu]: (w, a, b) => w.choose(w.ltU(a, b), a, b),
  [Atomic.Maxu]: (w, a, b) => w.choose(w.ltU(a, b), b, a),
};

/** Whether a load fills the rest of its register with zeros, and not with the sign. */
export const loadsUnsigned = (op: Op): boolean => op === Op.Lbu || op === Op.Lhu;

/** What a load puts in an integer register, given a word whose low bytes are those that it read. */
export function loadedValue(fields: number, word: number): number {
  const unused = 32 - 8 * sizeOf(fields);
  return loadsUnsigned(opOf(fields)) ? (word << unused) >>> unused : (word << unused) >> unused;
}

export const resultOf = (op: Op, a: number, b: number): number => RESULTS[op]!(WORD, a, b);
export const conditionOf = (op: Op, a: number, b: number): number => CONDITIONS[op]!(WORD, a, b);
