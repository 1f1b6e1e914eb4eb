import type { Segment } from './accesses';
import {
  bare,
  isAssignment,
  type Expression,
  type LoopStatement,
  type Statement,
  type Variable,
} from './tree';

export const indented = (lines: readonly string[]): string[] =>
  lines.map((line) => (line && !line.startsWith('#') ? `  ${line}` : line));

export const block = (head: string, lines: readonly string[]): string[] => [
  `${head} {`.trimStart(),
  ...indented(lines),
  '}',
];

/** Prints a kernel's statements as C again, with a variable in place of each element. */
export class CPrinter {
  constructor(
    private readonly uses: Segment['uses'],
    private readonly omitted: ReadonlySet<Variable>,
  ) {}

  statements(statements: readonly Statement[]): string[] {
    return statements.flatMap((statement) => {
      if (statement.kind === 'loop')
        return block(this.loopHead(statement), this.statements(statement.body));
      if (statement.kind === 'evaluate') return [`${this.expression(statement.value, true)};`];
      if (statement.kind === 'declare') {
        const { variable, value } = statement;
        if (this.omitted.has(variable)) return [];
        return [`${variable.type} ${variable.name}${value ? ` = ${this.expression(value)}` : ''};`];
      }
      const { condition, then, otherwise } = statement;
      const lines = block(`if (${this.expression(condition)})`, this.statements(then));
      if (otherwise.length === 0) return lines;
      return [...lines.slice(0, -1), ...block('} else', this.statements(otherwise))];
    });
  }

  /** The source's brackets are still in the tree, so none need adding. */
  expression(expression: Expression, isWhole: boolean = false): string {
    if (expression.kind === 'constant') return expression.text;
    if (expression.kind === 'variable') return expression.variable.name;
    if (expression.kind === 'element') return this.uses.get(expression)!.name;
    const { operator, operands, type } = expression;
    const text = spell(
      operator,
      type,
      operands.map((operand) => this.expression(operand)),
    );
    const target = bare(operands[0]);
    const guard = target.kind === 'element' && this.uses.get(target)!.guard;
    if (!guard || !isAssignment(operator)) return text;
    return isWhole ? `${text}, ${guard} = 1` : `(${guard} = 1, ${text})`;
  }

  loopHead({ start, condition, next }: LoopStatement): string {
    const test = this.expression(condition);
    if (start.length === 0 && !next) return `while (${test})`;
    // Declarations in one head share their type.
    const first = this.statements(start)
      .map((line, at) => (at > 0 ? line.replace(/^.*?(\w+( =|;))/, '$1') : line).slice(0, -1))
      .join(', ');
    return `for (${first}; ${test}; ${next ? this.expression(next) : ''})`;
  }
}

function spell(operator: string, type: string, [first, ...others]: string[]): string {
  if (operator === 'convert') return first;
  if (operator === '()') return `(${first})`;
  if (operator === 'cast') return `(${type})${first}`;
  if (operator === 'call') return `${first}(${others.join(', ')})`;
  if (operator === '[]') return `${first}[${others[0]}]`;
  if (operator === '?:') return `${first} ? ${others[0]} : ${others[1]}`;
  if (operator.startsWith('post')) return first + operator.slice('post'.length);
  if (others.length === 0) return operator + (/^[-+]/.test(first) ? ` ${first}` : first);
  return `${first}${operator === ',' ? '' : ' '}${operator} ${others[0]}`;
}
