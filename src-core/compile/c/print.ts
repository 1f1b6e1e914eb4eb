import type { Expression, Loop, Reference, Simple, Statement, Variable } from './tree';

/** Directives stay at the margin. */
export const indent = (lines: readonly string[]): string[] =>
  lines.map((line) => (line && !line.startsWith('#') ? `  ${line}` : line));

export const braces = (opening: string, lines: readonly string[]): string[] => [
  `${opening} {`.trimStart(),
  ...indent(lines),
  '}',
];

function spell(operator: string, type: string, [first, ...others]: string[]): string {
  if (operator === 'convert') return first;
  if (operator === '()') return `(${first})`;
  if (operator === 'cast') return `(${type})${first}`;
  if (operator === '[]') return `${first}[${others[0]}]`;
  if (operator === '?:') return `${first} ? ${others[0]} : ${others[1]}`;
  if (operator.startsWith('post')) return first + operator.slice('post'.length);
  if (others.length === 0) return operator + (/^[-+]/.test(first) ? ` ${first}` : first);
  return `${first}${operator === ',' ? '' : ' '}${operator} ${others[0]}`;
}

/** Prints the tree as C. A tool overrides what it writes differently. */
export class Printer<V extends Variable = Variable, S extends Simple<V> = Simple<V>> {
  /** The source's brackets are still in the tree, so none need adding. */
  expression(expression: Expression<V>): string {
    if (expression.kind === 'constant') return expression.text;
    if (expression.kind === 'reference') return this.reference(expression);
    const operands = expression.operands.map((operand) => this.expression(operand));
    return expression.kind === 'call'
      ? `${this.expression(expression.callee)}(${operands.join(', ')})`
      : spell(expression.operator, expression.type, operands);
  }

  statements(statements: readonly Statement<V, S>[]): string[] {
    return statements.flatMap((statement) => {
      if (statement.kind === 'if') {
        const { condition, then, otherwise } = statement;
        return this.choice(condition, this.statements(then), this.statements(otherwise));
      }
      if (statement.kind !== 'loop') return this.simple(statement);
      const [head, body] = [this.statements(statement.head), this.statements(statement.body)];
      return head.length === 0
        ? braces(this.loopHead(statement), body)
        : this.repeat(head, statement.condition, body);
    });
  }

  choice(condition: Expression<V>, then: string[], otherwise: string[]): string[] {
    const rest = otherwise.length > 0 ? ['} else {', ...indent(otherwise)] : [];
    return [`if (${this.expression(condition)}) {`, ...indent(then), ...rest, '}'];
  }

  /** A loop that tests its condition between `head` and `body`. */
  repeat(head: string[], condition: Expression<V>, body: string[]): string[] {
    const test = this.expression(condition);
    if (head.length === 0) return braces(`while (${test})`, body);
    if (body.length === 0) return ['do {', ...indent(head), `} while (${test});`];
    return braces('for (;;)', [...head, `if (!(${test})) break;`, ...body]);
  }

  loopHead({ start, condition, next }: Loop<V, S>): string {
    const test = this.expression(condition);
    if (start.length === 0 && !next) return `while (${test})`;
    // Declarations in one head share their type.
    const first = this.statements(start)
      .map((line, at) => (at > 0 ? line.replace(/^.*?(\w+( =|;))/, '$1') : line).slice(0, -1))
      .join(', ');
    return `for (${first}; ${test}; ${next ? this.expression(next) : ''})`;
  }

  protected simple(statement: S): string[] {
    return [this.line(statement)];
  }

  /** A statement that holds no others. */
  line(statement: Simple<V>): string {
    if (statement.kind === 'evaluate') return `${this.expression(statement.value)};`;
    if (statement.kind === 'assignment') {
      const { target, operator, value } = statement;
      return `${this.expression(target)} ${operator} ${this.expression(value)};`;
    }
    const { variable, value } = statement;
    return `${variable.element} ${variable.name}${value ? ` = ${this.expression(value)}` : ''};`;
  }

  protected reference({ variable, subscripts }: Reference<V>): string {
    return this.nameOf(variable) + subscripts.map((each) => `[${this.expression(each)}]`).join('');
  }

  protected nameOf(variable: V): string {
    return variable.name;
  }
}

const PLAIN = new Printer();

export const print = (expression: Expression): string => PLAIN.expression(expression);
export const printLine = (statement: Simple): string => PLAIN.line(statement);
