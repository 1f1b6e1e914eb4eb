import { allRegions, type BasicBlock, type Region, type Task } from './blocks';
import { costOf, readsOf, scalarsRead, type Variable } from './code';
import type { Target } from './request';

/** A small price on each operand from another thread, which keeps chains of statements together. */
const CROSSING_COST = 2;
/** A later pass knows where the values that come round a loop were left. */
const PASSES = 3;

/** The thread that last defined each scalar. */
type Homes = Map<Variable, Task['thread']>;

/** Constants, and the counters that branches test. */
function isRepeated({ statement, accesses }: Task, tested: ReadonlySet<Variable>): boolean {
  const { variable } = statement.target;
  if (variable.inMemory || costOf(statement) > 1) return false;
  return accesses.every(
    (access) => access.writes || (access.variable === variable && tested.has(variable)),
  );
}

/** List scheduling: the ready task with the longest path to the end goes where it starts first. */
function scheduleBlock(
  block: BasicBlock,
  threads: number,
  homes: Homes,
  fixedThread: (task: Task) => Task['thread'] | undefined,
): void {
  const { tasks, dependences } = block;
  const incoming = new Map(
    tasks.map((task) => [task, dependences.filter(({ to }) => to === task)]),
  );
  const costs = new Map(tasks.map((task) => [task, costOf(task.statement)]));
  const paths = new Map(costs);
  for (const task of [...tasks].reverse())
    for (const { from } of incoming.get(task)!)
      paths.set(from, Math.max(paths.get(from)!, costs.get(from)! + paths.get(task)!));
  const free = new Array<number>(threads).fill(0);
  const waiting = new Set(tasks);
  block.order = [];
  while (waiting.size > 0) {
    const task = [...waiting]
      .filter((each) => incoming.get(each)!.every(({ from }) => !waiting.has(from)))
      .reduce((best, each) => (paths.get(each)! > paths.get(best)! ? each : best));
    const cost = costs.get(task)!;
    const sources = [...new Set(scalarsRead(task.accesses))]
      .map((variable) => homes.get(variable) ?? 0)
      .filter((home) => home !== 'all');
    // Each thread has its own copy of a scalar, so only its true dependences make a thread wait.
    const waits = incoming
      .get(task)!
      .filter(({ kind, variable }) => kind === 'true' || variable.inMemory);
    const startOn = (thread: number): number =>
      Math.max(free[thread], ...waits.map(({ from }) => from.start + costs.get(from)!));
    const price = (thread: number): number =>
      startOn(thread) +
      CROSSING_COST *
        [
          ...sources,
          ...waits.filter(({ variable }) => variable.inMemory).map(({ from }) => from.thread),
        ].filter((home) => home !== thread).length;
    const cheapest = free.reduce(
      (best, _, thread) => (price(thread) < price(best) ? thread : best),
      0,
    );
    task.thread = fixedThread(task) ?? (cost === 0 ? (sources[0] ?? 'all') : cheapest);
    task.start = startOn(task.thread === 'all' ? 0 : task.thread);
    if (task.thread !== 'all' && cost > 0) free[task.thread] = task.start + cost;
    homes.set(task.statement.target.variable, task.thread);
    waiting.delete(task);
    block.order.push(task);
  }
}

/** Gives every statement a thread, and returns how many threads have work. */
export function schedule(
  regions: readonly Region[],
  threads: number,
  target: Target,
  result?: Variable,
): number {
  const all = allRegions(regions);
  const tested = new Set(
    all.flatMap((region) => ('condition' in region ? scalarsRead(readsOf(region.condition)) : [])),
  );
  const fixedThread = (task: Task): Task['thread'] | undefined => {
    if (task.statement.target.variable === result) return 0;
    if (target === 'network' && task.accesses.some(({ variable }) => variable.immovable)) return 0;
    return isRepeated(task, tested) ? 'all' : undefined;
  };
  const homes: Homes = new Map();
  const visit = (region: Region, passes: number): void => {
    if (region.kind === 'block') scheduleBlock(region, threads, homes, fixedThread);
    else if (region.kind === 'split')
      for (const variable of [...region.results, ...region.reductions.keys()])
        homes.set(variable, 0);
    else if (region.kind === 'branch')
      for (const part of [...region.then, ...region.otherwise]) visit(part, passes);
    else
      for (let pass = 0; pass < passes; pass++)
        for (const part of [...region.head, ...region.body]) visit(part, 1);
  };
  for (const region of regions) visit(region, PASSES);
  return Math.max(
    1,
    ...all.flatMap((region) => {
      if (region.kind === 'split') return region.width;
      return region.kind === 'block'
        ? region.tasks.map(({ thread }) => (thread === 'all' ? 1 : thread + 1))
        : [];
    }),
  );
}
