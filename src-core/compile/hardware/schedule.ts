import { LOCAL_MEMORY, type HardwareFunction, type Operation, type Slot } from './design';
import { stagesOf, type DataPathSpec, type Stage, type UnitKind } from './units';

export interface Placement {
  operation: Operation;
  /** Counted in states from the start of its block. */
  start: number;
  cycles: number;
  units: { kind: UnitKind; number: number }[];
}

export interface ScheduledBlock {
  /** The number of its first state in the whole machine. */
  firstState: number;
  states: number;
  /** For each edge, the states that its copies take after those. */
  copyStates: number[];
  /** In source order. */
  placements: Placement[];
}

/** A state machine and its data path. */
export interface Schedule {
  design: HardwareFunction;
  blocks: ScheduledBlock[];
  states: number;
  units: Partial<Record<UnitKind, number>>;
}

interface Task extends Placement {
  stages: Stage[];
  /** It starts at least `gap` states after each of these has started. */
  after: { task: Task; gap: number }[];
  /** The longest path from its start to the end of the block. */
  urgency: number;
}

/** The states that must lie between two effects. Nothing, if their order does not matter. */
function gapBetween(earlier: Operation, later: Operation): number | undefined {
  if (earlier.kind === 'sync' || later.kind === 'sync')
    return earlier.space === LOCAL_MEMORY || later.space === LOCAL_MEMORY ? undefined : 1;
  if (earlier.space !== later.space) return undefined;
  // Within a state, effects happen in source order. A write can be read from the next state on.
  if (later.kind === 'write') return 0;
  return earlier.kind === 'write' ? 1 : undefined;
}

function addDependences(tasks: readonly Task[], sequential: boolean): void {
  const producers = new Map<Slot, Task>();
  const effects: Task[] = [];
  tasks.forEach((task, index) => {
    const sources = task.operation.inputs.flatMap((slot) => producers.get(slot) ?? []);
    if (sequential && index > 0) sources.push(tasks[index - 1]);
    task.after = sources.map((source) => ({ task: source, gap: source.cycles }));
    producers.set(task.operation.result, task);
    if (!task.operation.space) return;
    for (let at = effects.length - 1; at >= 0; at--) {
      const { operation } = effects[at];
      const gap = gapBetween(operation, task.operation);
      if (gap === undefined) continue;
      task.after.push({ task: effects[at], gap });
      // That one already follows all else that this must follow.
      if (operation.kind === 'sync') break;
      if (operation.kind === 'write' && task.operation.kind !== 'sync') break;
    }
    effects.push(task);
  });
  for (const task of tasks.toReversed()) {
    for (const { task: earlier, gap } of task.after)
      earlier.urgency = Math.max(earlier.urgency, gap + task.urgency);
  }
}

/** The states of one block in which each unit is taken. */
class Reservations {
  private readonly taken: Set<string> = new Set();

  constructor(private readonly spec: DataPathSpec) {}

  /** Takes a unit for every stage, or takes nothing. */
  claim(stages: readonly Stage[], start: number): Placement['units'] | undefined {
    const units: Placement['units'] = [];
    const claims: string[] = [];
    for (const { unit: kind, cycles } of stages) {
      if (!kind) continue;
      const keysOf = (number: number): string[] =>
        Array.from(
          { length: this.spec.pipelined ? 1 : cycles },
          (_, cycle) => `${kind} ${number} ${start + cycle}`,
        );
      let number = 0;
      while (keysOf(number).some((key) => this.taken.has(key))) number++;
      if (number >= this.spec[kind]) return undefined;
      units.push({ kind, number });
      claims.push(...keysOf(number));
      start += cycles;
    }
    for (const key of claims) this.taken.add(key);
    return units;
  }
}

/** List scheduling: the most urgent operation first, each in the first state that can take it. */
function placeAll(
  operations: readonly Operation[],
  spec: DataPathSpec,
  constants: ReadonlySet<Slot>,
): Placement[] {
  const tasks = operations.map((operation): Task => {
    const stages = stagesOf(operation, spec, constants);
    const cycles = stages.reduce((sum, stage) => sum + stage.cycles, 0);
    return { operation, stages, cycles, start: 0, units: [], after: [], urgency: cycles };
  });
  addDependences(tasks, spec.schedule === 'sequential');
  const reservations = new Reservations(spec);
  // Nothing is more urgent than what it depends on, and the sort is stable.
  for (const task of tasks.toSorted((a, b) => b.urgency - a.urgency)) {
    task.start = task.after.reduce((at, { task, gap }) => Math.max(at, task.start + gap), 0);
    let units: Placement['units'] | undefined;
    while (!(units = reservations.claim(task.stages, task.start))) task.start++;
    task.units = units;
  }
  return tasks.map(({ operation, start, cycles, units }) => ({ operation, start, cycles, units }));
}

/** Blocks do not overlap: each takes at least one state, and branches in its last. */
export function schedule(design: HardwareFunction, spec: DataPathSpec): Schedule {
  const constants = new Set(design.constants.map(([slot]) => slot));
  const result: Schedule = { design, blocks: [], states: 0, units: {} };
  for (const { operations, edges } of design.blocks) {
    const placements = placeAll(operations, spec, constants);
    const states = placements.reduce((end, { start, cycles }) => Math.max(end, start + cycles), 1);
    // A value that the block computes is written straight to its variable.
    const computed = new Set(operations.map((operation) => operation.result));
    const copyStates = edges.map(({ moves }) =>
      spec.copiesInTurn
        ? moves.filter(([to, from]) => to !== from && !computed.has(from)).length
        : 0,
    );
    result.blocks.push({ firstState: result.states, states, copyStates, placements });
    result.states += copyStates.reduce((sum, each) => sum + each, states);
    for (const { kind, number } of placements.flatMap(({ units }) => units))
      result.units[kind] = Math.max(result.units[kind] ?? 0, number + 1);
  }
  return result;
}
