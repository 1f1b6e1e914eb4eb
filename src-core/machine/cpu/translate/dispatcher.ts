import { Spent } from '../cycle-categories';
import { At, DATA_HITS, CHANGES, UNDO_ENTRY } from '../hart/hart-layout';
import { Stop } from '../hart/interpreter';
import { entryFor, hart, REGION, Tally, TALLY_FIELD_MASK, type Profile } from './convention';
import {
  block,
  branchIf,
  callIndirect,
  f64,
  get,
  i32,
  i64,
  loop,
  set,
  tee,
  Type,
  v128,
  when,
  type Code,
  type WasmFunction,
} from './wasm';

/** The directory is indexed by the low bits of an address. */
export const DIRECTORY_SLOTS = 1 << 15;
/** A slot holds the address plus one, then 16 bits each for the region and for its block. */
export const SLOT_BYTES = 8;

/** Goes on with a hart's run through translated code, or first begins one with a snapshot. */
export type Dispatch = (hart: number, budget: number, begins: number) => Stop;

enum Local {
  Budget = 1,
  Begins = 2,
  Pc = 3,
  Slot = 4,
  Stop = 5,
  UndoBefore = 6,
  Tally = 7,
}

/** The second function of the module, which is there only to have a region's type. */
const REGION_TYPE = 2;

function charge(count: number, amount: Code): Code {
  const at = At.Counts + 8 * count;
  return f64.store(hart, at, f64.add(f64.load(hart, at), f64.fromS(amount)));
}

/** As `Hart.takeSnapshot` and `Hart.beginRun`. */
function beginRun(): Code {
  const owed = i32.load(hart, At.Owed);
  return [
    Array.from({ length: At.Snapshot / 16 }, (_, index) =>
      v128.store(hart, At.Snapshot + 16 * index, v128.load(hart, 16 * index)),
    ),
    charge(Spent.LoadUse, owed),
    i32.store(hart, At.Elapsed, owed),
    i32.store(hart, At.Owed, i32.of(0)),
    i32.store(hart, At.UndoLength, i32.of(0)),
  ];
}

function runRegions({ fetchHits }: Profile, directoryAt: number): Code {
  const [out, again] = [{}, {}];
  const pc = get(Local.Pc);
  const slot = get(Local.Slot);
  const index = i32.and(i32.shrU(pc, i32.of(1)), i32.of(DIRECTORY_SLOTS - 1));
  const line = i32.and(pc, i32.of(-1 << fetchHits.lineShift));
  const region = i32.load16U(slot, directoryAt + 4);
  const firstBlock = i32.load16U(slot, directoryAt + 6);
  return block(
    out,
    loop(
      again,
      set(Local.Stop, i32.of(Stop.Handover)),
      set(Local.Pc, i32.load(hart, At.Pc)),
      set(Local.Slot, i32.mul(index, i32.of(SLOT_BYTES))),
      branchIf(out, i32.ne(i32.load(slot, directoryAt), i32.add(pc, i32.of(1)))),
      branchIf(out, i32.ne(i32.load(entryFor(fetchHits, pc), fetchHits.at), line)),
      set(Local.Tally, callIndirect(REGION_TYPE, region, hart, get(Local.Tally), firstBlock)),
      branchIf(again, i32.eq(tee(Local.Stop, i32.load(hart, At.Stop)), i32.of(Stop.Handover))),
    ),
  );
}

/** Spreads the tally over the hart's counts. Cycles that it has no field for are the execute stage's. */
function settle({ timing }: Profile): Code {
  const above = (field: bigint): Code => i32.wrap(i64.shrS(get(Local.Tally), i64.of(field)));
  const [busy, hits, loadUse, branch] = [Tally.Busy, Tally.Hits, Tally.LoadUse, Tally.Branch].map(
    (field) => i32.and(above(field), i32.of(TALLY_FIELD_MASK)),
  );
  const elapsed = i32.add(above(Tally.Cycles), get(Local.Budget));
  const memory = i32.mul(hits, i32.of(timing.hitStall));
  const others = [i32.load(hart, At.Elapsed), busy, loadUse, branch, memory];
  const logged = i32.sub(i32.load(hart, At.UndoLength), get(Local.UndoBefore));
  return [
    charge(Spent.Busy, busy),
    charge(Spent.LoadUse, loadUse),
    charge(Spent.Branch, branch),
    charge(Spent.Memory, memory),
    charge(
      Spent.Execute,
      others.reduce((rest, part) => i32.sub(rest, part), elapsed),
    ),
    charge(DATA_HITS, hits),
    charge(CHANGES, i32.divU(logged, i32.of(UNDO_ENTRY))),
    i32.store(hart, At.Elapsed, elapsed),
  ];
}

export function dispatcherCode(profile: Profile, directoryAt: number): WasmFunction[] {
  const overBudget = i32.sub(i32.load(hart, At.Elapsed), get(Local.Budget));
  const dispatcher = {
    parameters: [Type.I32, Type.I32, Type.I32],
    result: Type.I32,
    locals: [Type.I32, Type.I32, Type.I32, Type.I32, Type.I64],
    body: [
      when(get(Local.Begins), beginRun()),
      set(Local.UndoBefore, i32.load(hart, At.UndoLength)),
      set(Local.Tally, i64.shl(i64.extendS(overBudget), i64.of(Tally.Cycles))),
      runRegions(profile, directoryAt),
      settle(profile),
      get(Local.Stop),
    ],
  };
  return [dispatcher, { ...REGION, locals: [], body: i64.of(0n) }];
}
