import { DISCARD, isStore, Op, rdOf, rs1Of, rs2Of, sizeOf } from '../../isa/operations';
import { Word } from '../../memory/hit-table';
import { At, trapOf, UNDO_ENTRY } from '../hart/hart-layout';
import { entryFor, hart, loadX, Local, storeX, type Profile } from './convention';
import type { Instruction } from './region';
import {
  either,
  get,
  i32,
  i64,
  set,
  tee,
  Type,
  v128,
  when,
  type Code,
  type Load,
  type Operator,
  type Store,
} from './wasm';

/** The integer registers within one block. Writes go straight to the hart, so any exit is free. */
export class Registers {
  private readonly copied: Set<number> = new Set();

  /** Loads those that have no copy yet, so that `value` can be used anywhere after. */
  fetch(...registers: number[]): Code {
    return registers.map((register) => {
      if (register === 0 || this.copied.has(register)) return [];
      this.copied.add(register);
      return set(Local.X + register, loadX(register));
    });
  }

  value(register: number): Code {
    return register === 0 ? i32.of(0) : get(Local.X + register);
  }

  write(register: number, value: Code): Code {
    if (register === DISCARD) return [];
    this.copied.add(register);
    return storeX(register, tee(Local.X + register, value));
  }

  forget(register: number): void {
    this.copied.delete(register);
  }
}

const highProduct =
  (widenA: Operator, widenB: Operator): Operator =>
  (a, b) =>
    i32.wrap(i64.shrU(i64.mul(widenA(a), widenB(b)), i64.of(32n)));
const ALL_ONES = i32.of(-1);

const WITH_IMMEDIATE: Partial<Record<Op, Operator>> = {
  [Op.Addi]: i32.add,
  [Op.Slti]: i32.ltS,
  [Op.Sltiu]: i32.ltU,
  [Op.Xori]: i32.xor,
  [Op.Ori]: i32.or,
  [Op.Andi]: i32.and,
  [Op.Slli]: i32.shl,
  [Op.Srli]: i32.shrU,
  [Op.Srai]: i32.shrS,
};

const WITH_REGISTER: Partial<Record<Op, Operator>> = {
  [Op.Beq]: i32.eq,
  [Op.Bne]: i32.ne,
  [Op.Blt]: i32.ltS,
  [Op.Bge]: i32.geS,
  [Op.Bltu]: i32.ltU,
  [Op.Bgeu]: i32.geU,
  [Op.Add]: i32.add,
  [Op.Sub]: i32.sub,
  [Op.Sll]: i32.shl,
  [Op.Slt]: i32.ltS,
  [Op.Sltu]: i32.ltU,
  [Op.Xor]: i32.xor,
  [Op.Srl]: i32.shrU,
  [Op.Sra]: i32.shrS,
  [Op.Or]: i32.or,
  [Op.And]: i32.and,
  [Op.Mul]: i32.mul,
  [Op.Mulh]: highProduct(i64.extendS, i64.extendS),
  [Op.Mulhsu]: highProduct(i64.extendS, i64.extendU),
  [Op.Mulhu]: highProduct(i64.extendU, i64.extendU),
  // WebAssembly traps where RISC-V has results.
  [Op.Div]: (a, b) =>
    either(
      Type.I32,
      i32.eq(b, ALL_ONES),
      i32.sub(i32.of(0), a),
      either(Type.I32, b, i32.divS(a, b), ALL_ONES),
    ),
  [Op.Divu]: (a, b) => either(Type.I32, b, i32.divU(a, b), ALL_ONES),
  [Op.Rem]: (a, b) => either(Type.I32, b, i32.remS(a, b), a),
  [Op.Remu]: (a, b) => either(Type.I32, b, i32.remU(a, b), a),
};

const LOADS: Partial<Record<Op, Load>> = {
  [Op.Lb]: i32.load8S,
  [Op.Lh]: i32.load16S,
  [Op.Lw]: i32.load,
  [Op.Lbu]: i32.load8U,
  [Op.Lhu]: i32.load16U,
};
const STORES: Partial<Record<Op, Store>> = {
  [Op.Sb]: i32.store8,
  [Op.Sh]: i32.store16,
  [Op.Sw]: i32.store,
};

/** The result of a register instruction, or the condition of a branch. */
export function resultOf({ op, fields, immediate }: Instruction, x: Registers): Code {
  if (op === Op.Constant) return i32.of(immediate);
  const [rs1, rs2] = [rs1Of(fields), rs2Of(fields)];
  const withImmediate = WITH_IMMEDIATE[op];
  if (withImmediate) return [x.fetch(rs1), withImmediate(x.value(rs1), i32.of(immediate))];
  return [x.fetch(rs1, rs2), WITH_REGISTER[op]!(x.value(rs1), x.value(rs2))];
}

/** A load or a store that hits. Anything else runs `miss`, which must not come back. */
export function accessCode(
  instruction: Instruction,
  x: Registers,
  profile: Profile,
  miss: Code,
): Code {
  const { op, fields, immediate } = instruction;
  const table = profile.dataHits;
  const address = get(Local.Address);
  const entry = get(Local.Entry);
  // The low bits make a misaligned address differ from every tag.
  const tag = i32.and(address, i32.of((-1 << table.lineShift) | (sizeOf(fields) - 1)));
  const differs = (word: Word): Code =>
    i32.ne(
      i32.load(entry, table.at + 4 * (word + (isStore(op) ? Word.WriteTag : Word.ReadTag))),
      tag,
    );
  return [
    x.fetch(rs1Of(fields)),
    set(Local.Address, i32.add(x.value(rs1Of(fields)), i32.of(immediate))),
    profile.usesTraps ? when(i32.load8U(hart, At.Traps + trapOf(instruction.pc)), miss) : [],
    set(Local.Entry, entryFor(table, address)),
    when(differs(0), when(differs(Word.Second), miss), swapEntries(profile)),
    set(Local.Address, i32.add(address, i32.load(entry, table.at + 4 * Word.Offset))),
    isStore(op) ? [logOldValue(profile), storeCode(instruction, x)] : loadCode(instruction, x),
  ];
}

/** Adds an entry to the undo log. */
function log({ undoLogAt }: Profile, place: Code, oldValue?: Code): Code {
  const length = get(Local.UndoLength);
  return [
    set(Local.UndoLength, i32.load(hart, At.UndoLength)),
    i32.store(i32.add(hart, length), undoLogAt, place),
    oldValue ? i64.store(i32.add(hart, length), undoLogAt + 8, oldValue) : [],
    i32.store(hart, At.UndoLength, i32.add(length, i32.of(UNDO_ENTRY))),
  ];
}

function logOldValue(profile: Profile): Code {
  const aligned = i32.and(get(Local.Address), i32.of(-8));
  return log(profile, aligned, i64.load(aligned));
}

function swapEntries(profile: Profile): Code {
  const entry = get(Local.Entry);
  const first = profile.dataHits.at;
  const second = first + 4 * Word.Second;
  return [
    // The old second waits on the stack while the first takes its place.
    v128.store(entry, first, [
      v128.load(entry, second),
      v128.store(entry, second, v128.load(entry, first)),
    ]),
    log(profile, i32.xor(i32.shrU(i32.sub(entry, hart), i32.of(2)), ALL_ONES)),
  ];
}

function loadCode({ op, fields }: Instruction, x: Registers): Code {
  const at = get(Local.Address);
  const float = At.F + 8 * rdOf(fields);
  if (op === Op.Fld) return i64.store(hart, float, i64.load(at));
  if (op === Op.Flw)
    return [i32.store(hart, float, i32.load(at)), i32.store(hart, float + 4, ALL_ONES)];
  return x.write(rdOf(fields), LOADS[op]!(at));
}

function storeCode({ op, fields }: Instruction, x: Registers): Code {
  const at = get(Local.Address);
  const source = rs2Of(fields);
  if (op === Op.Fsd) return i64.store(at, 0, i64.load(hart, At.F + 8 * source));
  if (op === Op.Fsw) return i32.store(at, 0, i32.load(hart, At.F + 8 * source));
  return [x.fetch(source), STORES[op]!(at, 0, x.value(source))];
}
