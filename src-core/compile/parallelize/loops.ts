import { isWideInteger, SIZES } from '../c/types';
import { flatten } from '../c/walk';
import {
  accessesOf,
  costOf,
  liveBefore,
  ownAccesses,
  readsOf,
  writtenBy,
  type Access,
  type Assignment,
  type Expression,
  type Loop,
  type Statement,
  type Variable,
} from './code';
import type { Scope } from './expressions';
import { hoistIndependentWork } from './hoisting';
import { NotePrinter } from './printers';
import type { DependenceKind, Target } from './request';
import {
  affineOf,
  constantOf,
  distancesBetween,
  type IterationSpace,
  type LoopAccess,
  type Ranges,
} from './subscripts';

export interface Counting {
  counter: Variable;
  step: number;
  comparison: string;
  bound: Expression;
  /** Where the source gives them as constants. */
  first?: number;
  trips?: number;
}

/** What one iteration hands to the one `distance` later, which is on another thread. */
export interface Handover {
  distance: number;
  /** Places in the body: it is sent after the one, and received before the other. */
  source: number;
  sink: number;
  about: Variable;
  kind: DependenceKind;
  /** A scalar's value, the element that the source statement wrote, or only the turn. */
  carries: 'value' | 'element' | 'turn';
}

/** A loop whose iteration k runs on thread k mod `width`. It is doall if it has no handovers. */
export interface SplitLoop extends Counting {
  kind: 'split';
  loop: Loop;
  width: number;
  /** Without the step of the counter. */
  body: Statement[];
  accesses: Access[];
  handovers: Handover[];
  /** Scalars that each thread accumulates by itself, with the operator that combines them. */
  reductions: Map<Variable, string>;
  /** Scalars whose value after the last iteration is needed. */
  results: Variable[];
  isCounterLive: boolean;
  /** The elements of small arrays, with the threads that read them and the one that writes each. */
  elementsRead: Map<Variable, number[]>;
  elementsWritten: Map<Variable, number>;
}

export interface LoopContext {
  scope: Scope;
  threads: number;
  target: Target;
  /** The statements before the loop, and the scalars that are read after it. */
  earlier: readonly Statement[];
  liveAfter: ReadonlySet<Variable>;
  /** Its independent work has been hoisted already. */
  isDivided?: boolean;
}

const NOTES = new NotePrinter();

const REDUCERS: Readonly<Record<string, string>> = {
  '+=': '+=',
  '-=': '+=',
  '|=': '|=',
  '^=': '^=',
  '&=': '&=',
};

/** `earlier` are the statements before the loop, which may give the counter its first value. */
function countingOf(
  { head, condition, body }: Loop,
  earlier: readonly Statement[],
): Counting | undefined {
  const last = body.at(-1);
  if (head.length > 0 || last?.kind !== 'assignment' || condition.kind !== 'operation')
    return undefined;
  const counter = last.target.variable;
  const [left, bound] = condition.operands;
  const change = affineOf(last.value);
  if (
    !change ||
    counter.inMemory ||
    !isWideInteger(counter.element) ||
    (last.value.type !== 'int' &&
      SIZES[counter.element] === 8 &&
      last.value.type !== counter.element)
  )
    return undefined;
  const adds =
    last.operator === '='
      ? change.terms.size === 1 && change.terms.get(counter) === 1 && SIZES[counter.element] === 4
      : /^[-+]=$/.test(last.operator) && change.terms.size === 0;
  const step = last.operator === '-=' ? -change.constant : change.constant;
  const comparison = condition.operator;
  if (!adds || step === 0 || !(step > 0 ? /^<=?$/ : /^>=?$/).test(comparison)) return undefined;
  if (left.kind !== 'reference' || left.variable !== counter || /float|double/.test(bound.type))
    return undefined;
  const written = writtenBy(body);
  const changes = ({ variable }: Access): boolean =>
    [variable, ...variable.aliases].some((each) => written.has(each));
  if (writtenBy(body.slice(0, -1)).has(counter) || readsOf(bound).some(changes)) return undefined;
  const start = [...earlier].reverse().find((each) => writtenBy([each]).has(counter));
  const exact = (value: Expression): number | undefined =>
    SIZES[value.type] <= 4 && !(value.type.startsWith('unsigned') && constantOf(value)! < 0)
      ? constantOf(value)
      : undefined;
  const first =
    start?.kind === 'assignment' && start.operator === '=' ? exact(start.value) : undefined;
  const end = exact(bound);
  // An unsigned comparison is safe only where the counter cannot wrap around.
  const isUnsigned = [counter.element, bound.type].some(
    (type) => type.startsWith('unsigned') && isWideInteger(type),
  );
  if (
    isUnsigned &&
    !(
      (comparison === '<' || comparison === '>') &&
      Math.abs(step) === 1 &&
      counter.element === bound.type
    ) &&
    !(step > 0 && first! >= 0 && !(end! < 0))
  )
    return undefined;
  const counting: Counting = { counter, step, comparison, bound, first };
  if (first !== undefined && end !== undefined && !(isUnsigned && (first < 0 || end < 0)))
    counting.trips = Math.max(
      0,
      Math.ceil(((end - first) * Math.sign(step) + comparison.length - 1) / Math.abs(step)),
    );
  return counting;
}

function rangedAccesses(
  statements: readonly Statement[],
  index: number,
  ranges: Ranges,
): LoopAccess[] {
  const statement = statements[index];
  const own = ownAccesses(statement)
    .filter(({ variable }) => variable.inMemory)
    .map((access) => ({ ...access, ranges }));
  if (statement.kind === 'assignment') return own;
  const counting =
    statement.kind === 'loop' ? countingOf(statement, statements.slice(0, index)) : undefined;
  const inner = new Map(ranges);
  if (counting?.trips)
    inner.set(counting.counter, [
      counting.first!,
      counting.first! + (counting.trips - 1) * counting.step,
    ]);
  const parts =
    statement.kind === 'if'
      ? [statement.then, statement.otherwise]
      : [statement.head, statement.body];
  return [
    ...own,
    ...parts.flatMap((part) => part.flatMap((_, at) => rangedAccesses(part, at, inner))),
  ];
}

/** Integer sums and bitwise folds give the same result in any order. Floating-point sums do not. */
function reducerOf(variable: Variable, body: readonly Statement[]): string | undefined {
  const users = flatten(body).filter((each) =>
    ownAccesses(each).some((access) => access.variable === variable),
  );
  const operators = users.map((each) =>
    each.kind === 'assignment' &&
    each.target.variable === variable &&
    !/float|double/.test(each.value.type) &&
    !readsOf(each.value).some((access) => access.variable === variable)
      ? REDUCERS[each.operator]
      : undefined,
  );
  return isWideInteger(variable.element) && new Set(operators).size === 1
    ? operators[0]
    : undefined;
}

function memoryHandovers(
  body: Statement[],
  accesses: LoopAccess[][],
  space: IterationSpace,
  width: number,
  target: Target,
  trips: number,
): Handover[] | string {
  const placed = accesses.flatMap((each, place) => each.map((access) => ({ access, place })));
  const handovers = new Map<string, Handover>();
  for (const { access: one, place: source } of placed) {
    for (const { access: other, place: sink } of placed) {
      if (!one.writes && !other.writes) continue;
      const { variable } = one;
      const distances = distancesBetween(one, other, space);
      if (!distances && variable !== other.variable)
        return `${variable.label} and ${other.variable.label} may be the same memory. If they never are, declare the parameters restrict`;
      const [first, second] = [one, other].map(
        ({ subscripts }) =>
          variable.label + subscripts.map((each) => `[${NOTES.expression(each)}]`).join(''),
      );
      if (!distances)
        return `${first === second ? first : `${first} and ${second}`} may be the same element in different iterations`;
      // A thread runs its own iterations in order, so a whole round of threads adds nothing.
      for (const distance of distances
        .filter((each) => each > 0 && each < trips)
        .map((each) => each % width)) {
        if (distance === 0 || (target === 'network' && !one.writes)) continue;
        if (target === 'network' && (other.writes || body[source].kind !== 'assignment'))
          return `${first} is written under a condition, in an inner loop, or by several iterations, so no one message can carry it`;
        const key = target === 'network' ? `${distance} ${source}` : `${distance}`;
        const known = handovers.get(key) ?? { source, sink };
        handovers.set(key, {
          distance,
          source: Math.max(source, known.source),
          sink: Math.min(sink, known.sink),
          about: variable,
          kind: !one.writes ? 'anti' : other.writes ? 'output' : 'true',
          carries: target === 'network' ? 'element' : 'turn',
        });
      }
    }
  }
  // Elements from one thread arrive in the order in which it wrote them.
  const all = [...handovers.values()].sort((a, b) => a.source - b.source);
  return all.map((each) => ({
    ...each,
    sink: Math.min(
      ...all.filter(({ distance }) => distance === each.distance).map(({ sink }) => sink),
    ),
  }));
}

function patternOf(
  { subscripts }: Access,
  { counter, step, first }: Counting,
  width: number,
): string | undefined {
  for (const [index, form] of subscripts.map(affineOf).entries()) {
    const factor = form?.terms.size === 1 ? form.terms.get(counter) : undefined;
    if (factor && first !== undefined)
      return [index, factor * step, factor * first + form!.constant, width].join();
  }
  return undefined;
}

/** Splits a loop by iteration, or says why that cannot be done. */
export function splitLoop(loop: Loop, context: LoopContext): SplitLoop | string {
  const { scope, threads, target, earlier, liveAfter } = context;
  const counting = countingOf(loop, earlier);
  if (!counting) return 'its number of iterations is not known when it starts';
  const { counter, step, trips = Infinity } = counting;
  const width = Math.min(threads, trips);
  const body = loop.body.slice(0, -1);
  if (width < 2 || body.length === 0)
    return threads < 2 ? 'there is one thread' : 'it has too little to share';
  const immovable = accessesOf([loop]).find(({ variable }) => variable.immovable)?.variable
    .immovable;
  if (target === 'network' && immovable) return `${immovable}, which keeps it on PE 0`;
  const varying = writtenBy(loop.body);
  const accesses = body.map((_, index) => rangedAccesses(body, index, new Map()));
  const handovers = memoryHandovers(
    body,
    accesses,
    { counter, step, varying },
    width,
    target,
    trips,
  );
  if (typeof handovers === 'string') return handovers;

  const carried = liveBefore(body, liveAfter);
  const reductions = new Map<Variable, string>();
  const results: Variable[] = [];
  for (const variable of varying) {
    if (variable.inMemory || variable === counter) continue;
    const reducer = carried.has(variable) ? reducerOf(variable, body) : undefined;
    if (reducer) reductions.set(variable, reducer);
    else if (liveAfter.has(variable)) results.push(variable);
    if (reducer || !carried.has(variable)) continue;
    const source = body.map((each) => writtenBy([each]).has(variable)).lastIndexOf(true);
    const sink = body.findIndex((each) =>
      accessesOf([each]).some((access) => access.variable === variable),
    );
    handovers.push({ distance: 1, source, sink, about: variable, kind: 'true', carries: 'value' });
  }
  const cost = (statements: Statement[]): number =>
    statements.reduce((sum, each) => sum + costOf(each), 0);
  const chain = handovers.find(
    ({ distance, source, sink }) =>
      distance === 1 && 4 * cost(body.slice(sink, source + 1)) > 3 * cost(body),
  );
  if (chain) {
    const unready = new Set(
      [...varying].filter(
        (each) =>
          each.inMemory ||
          writtenBy(body.slice(chain.sink)).has(each) ||
          (carried.has(each) && each !== counter),
      ),
    );
    const divided = hoistIndependentWork(body, chain.sink, unready, scope);
    if (divided.length === body.length || context.isDivided)
      return `nearly all of an iteration would wait for ${chain.about.label} from the one before`;
    return splitLoop(
      { ...loop, body: [...divided, loop.body.at(-1)!] },
      { ...context, isDivided: true },
    );
  }
  return {
    ...counting,
    kind: 'split',
    loop,
    width,
    body,
    handovers,
    reductions,
    results,
    isCounterLive: liveAfter.has(counter),
    elementsRead: new Map(),
    elementsWritten: new Map(),
    accesses: [
      ...accesses
        .flat()
        .map((access) => ({ ...access, pattern: patternOf(access, counting, width) })),
      ...readsOf(counting.bound).filter(({ variable }) => variable.inMemory),
    ],
  };
}

export const sourceOf = ({ body }: SplitLoop, { source }: Handover): Assignment =>
  body[source] as Assignment;
