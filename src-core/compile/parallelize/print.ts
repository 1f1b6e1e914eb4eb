import type { Assignment, Expression, Statement, Variable } from './code';

/** The source's own parentheses are operations, so none are added. Notes use the source's names. */
export function print(expression: Expression, names: 'name' | 'label' = 'name'): string {
  if (expression.kind === 'constant') return expression.text;
  if (expression.kind === 'reference')
    return (
      expression.variable[names] +
      expression.subscripts.map((each) => `[${print(each, names)}]`).join('')
    );
  const operands = expression.operands.map((each) => print(each, names));
  if (expression.kind === 'call') return `${expression.name}(${operands.join(', ')})`;
  const { operator, type } = expression;
  const [first, second, third] = operands;
  if (operator === '()') return `(${first})`;
  if (operator === 'cast') return `(${type})${first}`;
  if (operator === '?') return `${first} ? ${second} : ${third}`;
  if (operands.length === 2) return `${first} ${operator} ${second}`;
  return /^[-+]/.test(first) ? `${operator} ${first}` : operator + first;
}

export const printAssignment = ({ target, operator, value }: Assignment): string =>
  `${print(target)} ${operator} ${print(value)};`;

export const indent = (lines: readonly string[]): string[] =>
  lines.map((line) => line && `  ${line}`);
export const braces = (opening: string, lines: readonly string[]): string[] => [
  `${opening} {`.trimStart(),
  ...indent(lines),
  '}',
];

export function printChoice(condition: Expression, then: string[], otherwise: string[]): string[] {
  if (then.length + otherwise.length === 0) return [];
  const rest = otherwise.length > 0 ? ['} else {', ...indent(otherwise)] : [];
  return [`if (${print(condition)}) {`, ...indent(then), ...rest, '}'];
}

export function printLoop(head: string[], condition: Expression, body: string[]): string[] {
  const test = print(condition);
  if (head.length === 0) return braces(`while (${test})`, body);
  if (body.length === 0) return ['do {', ...indent(head), `} while (${test});`];
  return braces('for (;;)', [...head, `if (!(${test})) break;`, ...body]);
}

export function printStatements(
  statements: readonly Statement[],
  assignment: (statement: Assignment) => string[],
): string[] {
  const inner = (part: Statement[]): string[] => printStatements(part, assignment);
  return statements.flatMap((statement) => {
    if (statement.kind === 'assignment') return assignment(statement);
    return statement.kind === 'if'
      ? printChoice(statement.condition, inner(statement.then), inner(statement.otherwise))
      : printLoop(inner(statement.head), statement.condition, inner(statement.body));
  });
}

export function declareArray({ element, dimensions }: Variable, name: string): string {
  return `${element} ${name}${dimensions.map((length) => `[${length}]`).join('')}`;
}

export function declarePointer(
  { element, dimensions, isConstant }: Variable,
  name: string,
): string {
  const rows = dimensions
    .slice(1)
    .map((length) => `[${length}]`)
    .join('');
  return `${isConstant ? 'const ' : ''}${element} ${rows ? `(*${name})${rows}` : `*${name}`}`;
}

const DECLARATION_WIDTH = 88;

/** Declarators of one type share a line, as long as it has room. */
export function declareTogether(
  declarations: readonly (readonly [type: string, declarator: string])[],
): string[] {
  const lines: { type: string; text: string }[] = [];
  for (const [type, declarator] of declarations) {
    const line = lines.find(
      (each) => each.type === type && each.text.length + declarator.length < DECLARATION_WIDTH,
    );
    if (line) line.text += `, ${declarator}`;
    else lines.push({ type, text: `${type} ${declarator}` });
  }
  return lines.map(({ text }) => `${text};`);
}
