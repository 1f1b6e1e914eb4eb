import { allRegions, definedBy, type Region, type Task } from './blocks';
import { liveBefore, readsOf, scalarsRead, writtenBy, type Access, type Variable } from './code';
import type { SplitLoop } from './loops';
import { threadsBelow } from './steps';

/** The threads that will read the present value of each scalar. */
export type Demands = ReadonlyMap<Variable, readonly number[]>;

export interface Use {
  access: Access;
  thread: number;
}

export const demand = (variables: Iterable<Variable>, threads: readonly number[]): Demands =>
  new Map([...variables].map((variable) => [variable, threads]));

export function unite(...all: Demands[]): Demands {
  const united = new Map<Variable, number[]>();
  for (const [variable, threads] of all.flatMap((each) => [...each]))
    united.set(
      variable,
      [...new Set([...(united.get(variable) ?? []), ...threads])].sort((a, b) => a - b),
    );
  return united;
}

export const threadsOf = ({ thread }: Task, everyone: readonly number[]): readonly number[] =>
  thread === 'all' ? everyone : [thread];

export function taskDemands(
  tasks: readonly Task[],
  after: Demands,
  everyone: readonly number[],
): Demands {
  return tasks.reduceRight((later: Demands, task) => {
    const surviving = new Map(later);
    surviving.delete(definedBy(task));
    return unite(surviving, demand(scalarsRead(task.accesses), threadsOf(task, everyone)));
  }, after);
}

/** What the loop carries or leaves behind starts on thread 0. */
export function splitDemands({
  loop,
  counter,
  width,
  results,
  handovers,
  elementsRead,
}: SplitLoop): Demands {
  const written = writtenBy(loop.body);
  const inputs = [...liveBefore([loop], new Set())];
  const carried = handovers.filter(({ carries }) => carries === 'value').map(({ about }) => about);
  return unite(
    elementsRead,
    demand([...inputs, ...results, ...carried], [0]),
    demand(
      inputs.filter((variable) => variable === counter || !written.has(variable)),
      threadsBelow(width),
    ),
  );
}

export function demandsBefore(
  regions: readonly Region[],
  after: Demands,
  everyone: readonly number[],
): Demands {
  return regions.reduceRight((later: Demands, region) => {
    if (region.kind === 'block') return taskDemands(region.order, later, everyone);
    if (region.kind === 'split') {
      const written = writtenBy(region.loop.body);
      return unite(
        new Map(
          [...later].filter(
            ([variable]) => !written.has(variable) && !region.elementsWritten.has(variable),
          ),
        ),
        splitDemands(region),
      );
    }
    const test = demand(scalarsRead(readsOf(region.condition)), everyone);
    if (region.kind === 'branch')
      return unite(
        test,
        demandsBefore(region.then, later, everyone),
        demandsBefore(region.otherwise, later, everyone),
      );
    return demandsBefore(
      region.head,
      unite(test, later, demandsBefore(region.body, new Map(), everyone)),
      everyone,
    );
  }, after);
}

export const taskUses = (task: Task, everyone: readonly number[]): Use[] =>
  task.accesses
    .filter(({ variable }) => variable.inMemory)
    .flatMap((access) => threadsOf(task, everyone).map((thread) => ({ access, thread })));

/** The accesses to memory, with the threads that make them. */
export function usesIn(regions: readonly Region[], everyone: readonly number[]): Use[] {
  return allRegions(regions).flatMap((region) => {
    if (region.kind === 'block') return region.tasks.flatMap((task) => taskUses(task, everyone));
    if (region.kind !== 'split') return [];
    return region.accesses.flatMap((access) =>
      threadsBelow(region.width).map((thread) => ({ access, thread })),
    );
  });
}

/** The scalars that the regions define, each with a thread that holds its last definition. */
export function definitionsIn(regions: readonly Region[]): Map<Variable, number> {
  const defined = allRegions(regions).flatMap((region): [Variable, number][] => {
    if (region.kind === 'split')
      return [
        ...[...writtenBy(region.loop.body)].map((variable): [Variable, number] => [variable, 0]),
        ...region.elementsWritten,
      ];
    if (region.kind !== 'block') return [];
    return region.order.map((task) => [definedBy(task), task.thread === 'all' ? 0 : task.thread]);
  });
  return new Map(defined.filter(([variable]) => !variable.inMemory));
}
