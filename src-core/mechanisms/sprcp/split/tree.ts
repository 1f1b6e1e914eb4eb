/** A kernel's source, reduced to what the split needs. */

export interface Variable {
  /** Unique in the kernel. */
  name: string;
  /** For an array, the type of its elements. */
  type: string;
  /** Present for a pointer parameter: the sizes of its inner dimensions. */
  array?: { dimensions: number[]; isConst: boolean; isRestrict: boolean };
}

export type Expression = { type: string; line: number } & (
  | { kind: 'constant'; text: string; value?: number }
  | { kind: 'variable'; variable: Variable }
  /** A word of an array in memory. */
  | { kind: 'element'; array: Variable; indices: Expression[] }
  /** `operator` is C's own, `()` for brackets, `post++`, `?:`, `[]`, `call`, `cast` or `convert`. */
  | { kind: 'operation'; operator: string; operands: Expression[] }
);

export type ElementUse = Extract<Expression, { kind: 'element' }>;

export type Statement = { line: number } & (
  | { kind: 'declare'; variable: Variable; value?: Expression }
  | { kind: 'evaluate'; value: Expression }
  | { kind: 'if'; condition: Expression; then: Statement[]; otherwise: Statement[] }
  | {
      kind: 'loop';
      start: Statement[];
      condition: Expression;
      next?: Expression;
      body: Statement[];
    }
);

export type LoopStatement = Extract<Statement, { kind: 'loop' }>;

export interface Kernel {
  name: string;
  file: string;
  parameters: Variable[];
  body: Statement[];
  returnType: string;
  result?: Expression;
  /** Whether it uses functions or tables of its file, which the threads must then include. */
  needsItsFile: boolean;
  names: Names;
}

export const isWordInteger = (type: string): boolean => /^(unsigned )?(int|long)$/.test(type);
export const isUnsigned = (type: string): boolean => type.startsWith('unsigned');
export const isAssignment = (operator: string): boolean =>
  /^(([-+*/%&|^]|<<|>>)?=|(post)?(\+\+|--))$/.test(operator);

/** Looks through brackets and implicit conversions. */
export function bare(expression: Expression): Expression {
  return expression.kind === 'operation' && ['()', 'convert'].includes(expression.operator)
    ? bare(expression.operands[0])
    : expression;
}

export function variableOf(expression: Expression | undefined): Variable | undefined {
  const inner = expression && bare(expression);
  return inner?.kind === 'variable' ? inner.variable : undefined;
}

/** An expression and all inside it. Indices of elements count only if asked for. */
export function partsOf(expression: Expression, indices: boolean = true): Expression[] {
  const inner =
    expression.kind === 'operation'
      ? expression.operands
      : expression.kind === 'element' && indices
        ? expression.indices
        : [];
  return [expression, ...inner.flatMap((each) => partsOf(each, indices))];
}

/** Statements and all inside them. */
export function flatten(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((statement) => {
    if (statement.kind === 'if')
      return [statement, ...flatten(statement.then), ...flatten(statement.otherwise)];
    if (statement.kind === 'loop')
      return [statement, ...flatten(statement.start), ...flatten(statement.body)];
    return [statement];
  });
}

export function ownExpressions(statement: Statement): Expression[] {
  if (statement.kind === 'if') return [statement.condition];
  if (statement.kind === 'loop') return [statement.condition, statement.next ?? []].flat();
  return statement.value ? [statement.value] : [];
}

export const expressionsIn = (statements: readonly Statement[]): Expression[] =>
  flatten(statements)
    .flatMap(ownExpressions)
    .flatMap((expression) => partsOf(expression));

export const assignedIn = (expressions: readonly Expression[]): Variable[] =>
  expressions.flatMap((each) =>
    each.kind === 'operation' && isAssignment(each.operator)
      ? (variableOf(each.operands[0]) ?? [])
      : [],
  );

/** Hands out names that differ from each other and from those that are taken. */
export class Names {
  private readonly taken: Set<string>;

  constructor(
    taken: Iterable<string>,
    private readonly reserved: RegExp,
  ) {
    this.taken = new Set(taken);
  }

  fresh(wish: string): string {
    let name = this.reserved.test(wish) ? `${wish}_` : wish;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${wish}_${suffix}`;
    this.taken.add(name);
    return name;
  }
}
