import type { Statement, Variable } from '../../../compile/c/tree';
import { isWordInteger } from '../../../compile/c/types';
import {
  assignedIn,
  bare,
  expressionsIn,
  flatten,
  partsOf,
  variableOf,
} from '../../../compile/c/walk';
import type { Element, Segment } from './accesses';
import { differenceOf, strideOf } from './index-terms';

export interface Counter {
  variable: Variable;
  step: number;
}

/** How many iterations after `first` touches a word `second` may touch it too. Never, if Infinity. */
function distanceOf(first: Element, second: Element, { variable, step }: Counter): number {
  if (first.array !== second.array) return Infinity;
  const gap = differenceOf(first.index, second.index);
  const stride = strideOf(first.index, variable, step);
  if (gap === undefined || typeof stride !== 'number') return 1;
  if (stride === 0) return gap === 0 ? 1 : Infinity;
  return Number.isInteger(gap / stride) && gap / stride > 0 ? gap / stride : Infinity;
}

/** The shortest way from a store to a later iteration's load of the same word. */
export function shortestFlow(
  { loads, stores }: Segment,
  counter: Counter,
): { distance: number; store: Element } | undefined {
  return stores
    .flatMap((store) =>
      loads.map((load) => ({ distance: distanceOf(store, load, counter), store })),
    )
    .filter(({ distance }) => distance !== Infinity)
    .sort((a, b) => a.distance - b.distance)[0];
}

/** Whether two stores may reach one word, so that they must be made iteration by iteration. */
export function storesOverlap({ stores }: Segment, counter: Counter): boolean {
  return stores.some((a) => stores.some((b) => a !== b && distanceOf(a, b, counter) !== Infinity));
}

export interface Reduction {
  variable: Variable;
  operator: string;
}

const COMBINERS: Readonly<Record<string, string>> = { '+': '+', '-': '+', '^': '^', '|': '|' };

/** For `v += e`, `v++` or `v = v + e`: the operator that joins partial results, and the uses of `v`. */
function updateOf(statement: Statement, variable: Variable): [string, number] | undefined {
  const update = statement.kind === 'evaluate' ? bare(statement.value) : undefined;
  if (update?.kind !== 'operation' || variableOf(update.operands[0]) !== variable) return undefined;
  const spelledOut = update.operator === '=';
  const step = spelledOut ? bare(update.operands[1]) : update;
  if (step.kind !== 'operation' || variableOf(step.operands[0]) !== variable) return undefined;
  const pattern = spelledOut ? /^(.)$/ : /^(?:post)?(.)[-+=]$/;
  const operator = COMBINERS[pattern.exec(step.operator)?.[1] ?? ''];
  if (spelledOut && step.operands.length < 2) return undefined;
  // An integer that is rounded after every float added to it depends on the order.
  const rounds = variable.element !== 'float' && step.operands[1]?.type === 'float';
  return operator && !rounds ? [operator, spelledOut ? 2 : 1] : undefined;
}

const mentions = (statements: readonly Statement[], variable: Variable): number =>
  expressionsIn(statements).filter(
    (each) => each.kind === 'reference' && each.variable === variable,
  ).length;

function reductionOf(body: readonly Statement[], variable: Variable): Reduction | undefined {
  if (variable.element !== 'float' && !isWordInteger(variable.element)) return undefined;
  const updates = flatten(body).flatMap((each) => {
    const update = updateOf(each, variable);
    return update ? [update] : [];
  });
  const alike = updates.every(([operator]) => operator === updates[0][0]);
  const uses = updates.reduce((sum, [, count]) => sum + count, 0);
  return alike && uses === mentions(body, variable)
    ? { variable, operator: updates[0][0] }
    : undefined;
}

/** Whether every iteration sets the variable before it uses it. */
function isSetFirst(body: readonly Statement[], variable: Variable): boolean {
  const first = body.find((statement) => mentions([statement], variable) > 0)!;
  if (first.kind === 'loop')
    return mentions(first.start, variable) > 0 && isSetFirst(first.start, variable);
  const value = first.kind === 'evaluate' ? bare(first.value) : undefined;
  return (
    value?.kind === 'operation' &&
    value.operator === '=' &&
    variableOf(value.operands[0]) === variable &&
    !partsOf(value.operands[1]).some((part) => variableOf(part) === variable)
  );
}

/** Sorts the variables that a loop's body changes. Threads cannot share one that is `carried`. */
export function classifyScalars(
  body: readonly Statement[],
  whole: readonly Statement[],
): { reductions: Reduction[]; carried: Variable[] } {
  const locals = flatten(body).flatMap((each) => (each.kind === 'declare' ? each.variable : []));
  const isTemporary = (variable: Variable): boolean =>
    locals.includes(variable) ||
    (isSetFirst(body, variable) && mentions(body, variable) === mentions(whole, variable));
  const shared = [...new Set(assignedIn(expressionsIn(body)))].filter((each) => !isTemporary(each));
  return {
    reductions: shared.flatMap((variable) => reductionOf(body, variable) ?? []),
    carried: shared.filter((variable) => !reductionOf(body, variable)),
  };
}
