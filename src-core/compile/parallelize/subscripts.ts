import { isWideInteger } from '../c/types';
import type { Access, Expression, Variable } from './code';

/** A constant plus multiples of scalars, modulo 2³² as addresses are. */
export interface Affine {
  constant: number;
  terms: Map<Variable, number>;
}

/** The least and the greatest value of the counters of inner loops. */
export type Ranges = ReadonlyMap<Variable, readonly [number, number]>;

const MOST_DISTANCES = 64;

function combine(left: Affine, right: Affine, factor: number): Affine {
  const terms = new Map(left.terms);
  for (const [variable, times] of right.terms) {
    const sum = ((terms.get(variable) ?? 0) + Math.imul(times, factor)) | 0;
    if (sum === 0) terms.delete(variable);
    else terms.set(variable, sum);
  }
  return { constant: (left.constant + Math.imul(right.constant, factor)) | 0, terms };
}

const fixed = (constant: number): Affine => ({ constant, terms: new Map() });

export function affineOf(expression: Expression): Affine | undefined {
  if (expression.kind === 'constant')
    return expression.value !== undefined && Math.abs(expression.value) < 2 ** 31
      ? fixed(expression.value)
      : undefined;
  if (expression.kind === 'reference')
    return expression.variable.inMemory || /float|double/.test(expression.type)
      ? undefined
      : { constant: 0, terms: new Map([[expression.variable, 1]]) };
  if (expression.kind === 'call' || !isWideInteger(expression.type)) return undefined;
  const operands = expression.operands.map(affineOf);
  if (operands.includes(undefined)) return undefined;
  const [left, right] = operands as Affine[];
  const { operator } = expression;
  if (operator === '()' || operator === 'cast') return left;
  if (operator === '+' || operator === '-') {
    const sign = operator === '+' ? 1 : -1;
    return right ? combine(left, right, sign) : combine(fixed(0), left, sign);
  }
  if (operator !== '*') return undefined;
  if (left.terms.size === 0) return combine(fixed(0), right, left.constant);
  return right.terms.size === 0 ? combine(fixed(0), left, right.constant) : undefined;
}

/** The value modulo 2³². */
export function constantOf(expression: Expression): number | undefined {
  const form = affineOf(expression);
  return form?.terms.size === 0 ? form.constant : undefined;
}

/** Whether two accesses, at any two times, may touch the same memory. */
export function mayOverlap(one: Access, other: Access): boolean {
  if (one.variable !== other.variable) return one.variable.aliases.has(other.variable);
  return !one.subscripts.some((subscript, index) => {
    const [mine, theirs] = [
      constantOf(subscript),
      other.subscripts[index] && constantOf(other.subscripts[index]),
    ];
    return mine !== undefined && theirs !== undefined && mine !== theirs;
  });
}

export interface IterationSpace {
  counter: Variable;
  step: number;
  /** What the loop writes. */
  varying: ReadonlySet<Variable>;
}

export type LoopAccess = Access & { ranges: Ranges };

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

function dimensionDistances(
  one: LoopAccess,
  other: LoopAccess,
  index: number,
  space: IterationSpace,
): number[] | undefined {
  const [mine, theirs] = [one, other].map(
    ({ subscripts }) => subscripts[index] && affineOf(subscripts[index]),
  );
  if (!mine || !theirs) return undefined;
  let low = mine.constant - theirs.constant;
  let high = low;
  for (const variable of new Set([...mine.terms.keys(), ...theirs.terms.keys()])) {
    const factors = [mine.terms.get(variable) ?? 0, -(theirs.terms.get(variable) ?? 0)];
    if (variable === space.counter || (!space.varying.has(variable) && factors[0] === -factors[1]))
      continue;
    for (const [side, { ranges }] of [one, other].entries()) {
      const ends =
        factors[side] === 0 ? [0] : ranges.get(variable)?.map((end) => end * factors[side]);
      if (!ends) return undefined;
      low += Math.min(...ends);
      high += Math.max(...ends);
    }
  }
  const [a, b] = [mine, theirs].map(({ terms }) => terms.get(space.counter) ?? 0);
  if (a !== b) return low === high && low % gcd(a, b) !== 0 ? [] : undefined;
  if (a === 0) return low > 0 || high < 0 ? [] : undefined;
  const ends = [low, high].map((end) => end / (a * space.step));
  const first = Math.ceil(Math.min(...ends));
  const count = Math.floor(Math.max(...ends)) - first + 1;
  return count > MOST_DISTANCES ? undefined : Array.from({ length: count }, (_, at) => first + at);
}

/** By how many iterations `other` may follow `one` on the same element. Nothing means by any. */
export function distancesBetween(
  one: LoopAccess,
  other: LoopAccess,
  space: IterationSpace,
): number[] | undefined {
  if (!mayOverlap(one, other)) return [];
  if (one.variable !== other.variable) return undefined;
  const known = one.subscripts
    .map((_, index) => dimensionDistances(one, other, index, space))
    .filter((each) => each !== undefined);
  return known[0]?.filter((distance) => known.every((each) => each.includes(distance)));
}
