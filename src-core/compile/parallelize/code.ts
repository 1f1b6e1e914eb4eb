import { isFloating, type ValueType } from './ast';

export interface Variable extends ValueType {
  /** Its name in the output. */
  name: string;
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

export interface Reference {
  kind: 'reference';
  type: string;
  variable: Variable;
  subscripts: Expression[];
}

export type Expression =
  | Reference
  | { kind: 'constant'; type: string; text: string; value?: number }
  | { kind: 'operation'; type: string; operator: string; operands: Expression[] }
  | {
      kind: 'call';
      type: string;
      name: string;
      operands: Expression[];
      reads: Variable[];
      cost: number;
    };

export interface Assignment {
  kind: 'assignment';
  line: number;
  target: Reference;
  operator: string;
  value: Expression;
}

export interface Choice {
  kind: 'if';
  line: number;
  condition: Expression;
  then: Statement[];
  otherwise: Statement[];
}

/** Runs `head`, leaves unless the condition holds, runs `body`, and starts again. */
export interface Loop {
  kind: 'loop';
  line: number;
  head: Statement[];
  condition: Expression;
  body: Statement[];
}

export type Statement = Assignment | Choice | Loop;

export interface Access {
  variable: Variable;
  /** Empty for a scalar, and where any element may be meant. */
  subscripts: Expression[];
  writes: boolean;
  /** Accesses with the same pattern touch an element on the same thread only. */
  pattern?: string;
}

export const integer = (value: number): Expression => ({
  kind: 'constant',
  type: 'int',
  text: String(value),
  value,
});
export const operation = (operator: string, ...operands: Expression[]): Expression => ({
  kind: 'operation',
  type: 'int',
  operator,
  operands,
});
export const referTo = (variable: Variable, subscripts: Expression[] = []): Reference => ({
  kind: 'reference',
  type: variable.element,
  variable,
  subscripts,
});
export const assign = (
  target: Reference,
  value: Expression,
  line: number,
  operator: string = '=',
): Assignment => ({ kind: 'assignment', line, target, operator, value });
export const elementCount = ({ dimensions }: ValueType): number =>
  dimensions.reduce((product, length) => product * length, 1);

export function readsOf(expression: Expression): Access[] {
  if (expression.kind === 'constant') return [];
  if (expression.kind === 'reference') {
    const { variable, subscripts } = expression;
    return [{ variable, subscripts, writes: false }, ...subscripts.flatMap(readsOf)];
  }
  const hidden = expression.kind === 'call' ? expression.reads : [];
  return [
    ...expression.operands.flatMap(readsOf),
    ...hidden.map((variable) => ({ variable, subscripts: [], writes: false })),
  ];
}

export function partsOf(statement: Statement): Statement[] {
  if (statement.kind === 'assignment') return [];
  return statement.kind === 'if'
    ? [...statement.then, ...statement.otherwise]
    : [...statement.head, ...statement.body];
}

export const flatten = (statements: readonly Statement[]): Statement[] =>
  statements.flatMap((statement) => [statement, ...flatten(partsOf(statement))]);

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
  const parts = expression.kind === 'reference' ? expression.subscripts : expression.operands;
  const inner = parts.reduce((sum, part) => sum + expressionCost(part), 0);
  if (expression.kind === 'reference') return inner + (expression.variable.inMemory ? 2 : 0);
  if (expression.kind === 'call') return inner + expression.cost;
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
  const once = partsOf(statement).reduce(
    (sum, part) => sum + costOf(part),
    1 + expressionCost(statement.condition),
  );
  return statement.kind === 'loop' ? ASSUMED_TRIPS * once : once;
}
