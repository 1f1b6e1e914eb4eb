import type * as c from '../c/tree';
import { isFloating } from '../c/types';
import { flatten, innerExpressions, innerStatements } from '../c/walk';

export interface Variable extends c.Variable {
  /** Its name in the source. */
  label: string;
  origin: 'parameter' | 'local' | 'global';
  /** Arrays are in memory. Of any other scalar, each thread has its own copy. */
  inMemory: boolean;
  /** Other variables that may be the same memory. */
  aliases: Set<Variable>;
  /** Why it cannot be copied to another PE. */
  immovable?: string;
}

/** The parallelizer's part of the tree. Only an assignment has a side effect. */
export type Reference = c.Reference<Variable>;
export type Expression = c.Expression<Variable>;
export type Assignment = c.Assignment<Variable>;
/** Its `start` stands before it, and its `next` at the end of its body. */
export type Loop = c.Loop<Variable, Assignment>;
export type Statement = c.Statement<Variable, Assignment>;

export interface Access {
  variable: Variable;
  /** Empty for a scalar, and where any element may be meant. */
  subscripts: Expression[];
  writes: boolean;
  /** Accesses with the same pattern touch an element on the same thread only. */
  pattern?: string;
}

export function readsOf(expression: Expression): Access[] {
  if (expression.kind === 'constant') return [];
  if (expression.kind === 'reference') {
    const { variable, subscripts } = expression;
    return [{ variable, subscripts, writes: false }, ...subscripts.flatMap(readsOf)];
  }
  const hidden = expression.kind === 'call' ? expression.effects!.reads : [];
  return [
    ...expression.operands.flatMap(readsOf),
    ...hidden.map((variable) => ({ variable, subscripts: [], writes: false })),
  ];
}

/** Without those of the statements inside it. */
export function ownAccesses(statement: Statement): Access[] {
  if (statement.kind !== 'assignment') return readsOf(statement.condition);
  const [target, ...subscripts] = readsOf(statement.target);
  const old = statement.operator === '=' ? [] : [target];
  return [...readsOf(statement.value), ...subscripts, ...old, { ...target, writes: true }];
}

export const accessesOf = (statements: readonly Statement[]): Access[] =>
  flatten(statements).flatMap(ownAccesses);

export const writtenBy = (statements: readonly Statement[]): Set<Variable> =>
  new Set(
    accessesOf(statements)
      .filter(({ writes }) => writes)
      .map(({ variable }) => variable),
  );

export const scalarsRead = (accesses: readonly Access[]): Variable[] =>
  accesses
    .filter(({ variable, writes }) => !writes && !variable.inMemory)
    .map(({ variable }) => variable);

/** The scalars whose values may be read from before the statements, given those read after. */
export function liveBefore(
  statements: readonly Statement[],
  after: ReadonlySet<Variable>,
): Set<Variable> {
  return statements.reduceRight((live: Set<Variable>, statement) => {
    const own = scalarsRead(ownAccesses(statement));
    if (statement.kind === 'if')
      return new Set([
        ...own,
        ...liveBefore(statement.then, live),
        ...liveBefore(statement.otherwise, live),
      ]);
    if (statement.kind === 'loop')
      return liveBefore(
        statement.head,
        new Set([...own, ...live, ...liveBefore(statement.body, new Set())]),
      );
    live.delete(statement.target.variable);
    return new Set([...live, ...own]);
  }, new Set(after));
}

/** Rough cycles, by which statements are ranked and placed. No result is computed from them. */
export function expressionCost(expression: Expression): number {
  if (expression.kind === 'constant') return 0;
  const inner = innerExpressions(expression).reduce((sum, part) => sum + expressionCost(part), 0);
  if (expression.kind === 'reference') return inner + (expression.variable.inMemory ? 2 : 0);
  if (expression.kind === 'call') return inner + expression.effects!.cost;
  return inner + operatorCost(expression.operator, expression.type);
}

export function operatorCost(operator: string, type: string): number {
  if (operator === '()' || operator === '') return 0;
  if (operator === '/' || operator === '%') return 20;
  return isFloating(type) ? 4 : operator === '*' ? 3 : 1;
}

export const ASSUMED_TRIPS = 8;

export function costOf(statement: Statement): number {
  if (statement.kind === 'assignment') {
    const { target, operator, value } = statement;
    return (
      expressionCost(target) +
      expressionCost(value) +
      operatorCost(operator.slice(0, -1), target.type)
    );
  }
  const once = innerStatements(statement).reduce(
    (sum, part) => sum + costOf(part),
    1 + expressionCost(statement.condition),
  );
  return statement.kind === 'loop' ? ASSUMED_TRIPS * once : once;
}
