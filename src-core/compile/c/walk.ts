import type { Expression, Reference, Statement, Variable } from './tree';

/** A reference to an element of an array. */
export type ElementUse = Reference & { subscripts: [Expression, ...Expression[]] };

export const isElement = (expression: Expression): expression is ElementUse =>
  expression.kind === 'reference' && expression.subscripts.length > 0;

export const isAssignment = (operator: string): boolean =>
  /^(([-+*/%&|^]|<<|>>)?=|(post)?(\+\+|--))$/.test(operator);

/** Looks through brackets and implicit conversions. */
export function bare(expression: Expression): Expression {
  return expression.kind === 'operation' && ['()', 'convert'].includes(expression.operator)
    ? bare(expression.operands[0])
    : expression;
}

/** The variable, if the expression is one and no more. */
export function variableOf(expression: Expression | undefined): Variable | undefined {
  const inner = expression && bare(expression);
  return inner?.kind === 'reference' && !isElement(inner) ? inner.variable : undefined;
}

/** The expressions directly inside one. */
export function innerExpressions<V extends Variable>(expression: Expression<V>): Expression<V>[] {
  if (expression.kind === 'constant') return [];
  if (expression.kind === 'reference') return expression.subscripts;
  return expression.kind === 'call'
    ? [expression.callee, ...expression.operands]
    : expression.operands;
}

/** An expression and all inside it, with or without what is in subscripts. */
export function partsOf(expression: Expression, subscripts: boolean = true): Expression[] {
  const inner = subscripts || expression.kind !== 'reference' ? innerExpressions(expression) : [];
  return [expression, ...inner.flatMap((each) => partsOf(each, subscripts))];
}

/** The statements directly inside one. They keep to the same kinds as it does. */
export function innerStatements<T extends Statement>(statement: T): T[] {
  if (statement.kind === 'if') return [...statement.then, ...statement.otherwise] as T[];
  if (statement.kind !== 'loop') return [];
  return [...statement.start, ...statement.head, ...statement.body] as T[];
}

/** Statements and all inside them. */
export const flatten = <T extends Statement>(statements: readonly T[]): T[] =>
  statements.flatMap((statement) => [statement, ...flatten(innerStatements(statement))]);

/** Without those of the statements inside it. */
export function ownExpressions(statement: Statement): Expression[] {
  if (statement.kind === 'if') return [statement.condition];
  if (statement.kind === 'loop') return [statement.condition, statement.next ?? []].flat();
  if (statement.kind === 'assignment') return [statement.target, statement.value];
  return statement.value ? [statement.value] : [];
}

export const expressionsIn = (statements: readonly Statement[]): Expression[] =>
  flatten(statements)
    .flatMap(ownExpressions)
    .flatMap((expression) => partsOf(expression));

/** The variables that these very operations change. */
export const assignedIn = (expressions: readonly Expression[]): Variable[] =>
  expressions.flatMap((each) =>
    each.kind === 'operation' && isAssignment(each.operator)
      ? (variableOf(each.operands[0]) ?? [])
      : [],
  );
