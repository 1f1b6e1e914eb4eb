import type { Hart } from './hart';
import { FEEDS_NEXT, lengthOf, opOf } from './operations';
import { categoryOfExtra, Spent } from './timing';

/** How the interpreter's last run began. */
export interface RunStart {
  time: number;
  pc: number;
  owed: number;
}

/**
 * Takes out of `counts` what the interpreter's last run charged for cycle `cut` and later.
 *
 * A core runs ahead of the others, so a region of interest, or the program, can end in the middle
 * of its run. Every cost in a run is fixed by the code and the trail, so it can be retraced.
 */
export function takeBackRunAhead(
  hart: Hart,
  start: RunStart,
  cut: number,
  counts: Float64Array,
): void {
  const { extra, loadUse } = hart.timing;
  let { time, pc } = start;
  const pass = (category: Spent, cycles: number): void => {
    time += cycles;
    counts[category] -= Math.max(0, Math.min(cycles, time - cut));
  };
  pass(Spent.LoadUse, start.owed);
  for (let branch = 0; time < start.time + hart.elapsed;) {
    const fields = hart.code.fieldsAt(pc);
    const op = opOf(fields);
    const taken = branch < hart.trailLength && hart.trail[branch] === pc;
    const category = categoryOfExtra(op);
    pass(Spent.Busy, 1);
    if (taken || category !== Spent.Branch) pass(category, extra[op]);
    if (fields & FEEDS_NEXT) pass(Spent.LoadUse, loadUse);
    pc = taken ? hart.trail[branch + 1] : (pc + lengthOf(fields)) | 0;
    if (taken) branch += 2;
  }
}
