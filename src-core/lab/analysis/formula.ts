import { InputError, lookUp, suggest } from '../../common/errors';

/** A derived metric, such as `1000 * l1d.misses / instructions`. It is parsed, never run as code. */
export interface Formula {
  /** The metrics and dimensions that it reads. */
  names: string[];
  evaluate(valueOf: (name: string) => number): number;
}

type Term = Formula['evaluate'];

const FUNCTIONS: Readonly<Record<string, (...values: number[]) => number>> = {
  abs: Math.abs,
  sqrt: Math.sqrt,
  ln: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  min: Math.min,
  max: Math.max,
};

const OPERATORS: Readonly<
  Record<string, { precedence: number; apply: (a: number, b: number) => number }>
> = {
  '+': { precedence: 1, apply: (a, b) => a + b },
  '-': { precedence: 1, apply: (a, b) => a - b },
  '*': { precedence: 2, apply: (a, b) => a * b },
  '/': { precedence: 2, apply: (a, b) => a / b },
  '^': { precedence: 3, apply: (a, b) => a ** b },
};

const POWER = OPERATORS['^'].precedence;
const MAX_LENGTH = 1000;
/** A name in square brackets may hold anything, such as a dimension's label with spaces. */
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_.]*|\[[^\]]+\]|\S/giu;

export function parseFormula(source: string): Formula {
  if (source.length > MAX_LENGTH)
    throw new InputError(`A formula may have ${MAX_LENGTH} characters.`);
  const tokens =
    source
      .normalize('NFKC')
      .replace(/×/g, '*')
      .replace(/÷/g, '/')
      .replace(/−/g, '-')
      .match(TOKEN) ?? [];
  const names = new Set<string>();
  let at = 0;

  function refuse(expected: string): never {
    const found = at < tokens.length ? `has "${tokens[at]}"` : 'ends';
    throw new InputError(`The formula "${source}" ${found} where ${expected} should be.`);
  }

  function accept(token: string): boolean {
    return tokens[at] === token && ++at > 0;
  }

  function call(name: string): Term {
    const apply = lookUp(FUNCTIONS, name);
    if (!apply)
      throw new InputError(
        `There is no function "${name}". ${suggest(name, Object.keys(FUNCTIONS))}`,
      );
    const terms = [expression(1)];
    while (apply.length > 1 && accept(',')) terms.push(expression(1));
    if (!accept(')')) refuse('")"');
    return (valueOf) => apply(...terms.map((term) => term(valueOf)));
  }

  function operand(): Term {
    if (accept('-')) {
      const term = expression(POWER);
      return (valueOf) => -term(valueOf);
    }
    if (accept('(')) {
      const term = expression(1);
      return accept(')') ? term : refuse('")"');
    }
    const token = tokens.at(at) ?? '';
    if (!/^(\.?\d|[\p{L}_]|\[.+\]$)/su.test(token)) refuse('a number or a name');
    at++;
    if (/^[\d.]/.test(token)) return () => Number(token);
    if (accept('(')) return call(token);
    const name = token.startsWith('[') ? token.slice(1, -1) : token;
    names.add(name);
    return (valueOf) => valueOf(name);
  }

  function expression(lowest: number): Term {
    let term = operand();
    for (;;) {
      const operator = lookUp(OPERATORS, tokens[at]);
      if (!operator || operator.precedence < lowest) return term;
      at++;
      const [left, right] = [term, expression(Math.min(operator.precedence + 1, POWER))];
      term = (valueOf) => operator.apply(left(valueOf), right(valueOf));
    }
  }

  const evaluate = expression(1);
  if (at < tokens.length) refuse('an operator');
  return { names: [...names], evaluate };
}

/** Replaces the metrics and dimensions in a formula, and leaves the rest as it was typed. */
export function renameInFormula(source: string, rename: (name: string) => string): string {
  return source.replace(TOKEN, (token: string, at: number) => {
    const isCalled = /^\s*\(/.test(source.slice(at + token.length));
    if (isCalled || !/^([\p{L}_]|\[.+\]$)/su.test(token)) return token;
    const name = token.startsWith('[') ? token.slice(1, -1) : token;
    const renamed = rename(name);
    if (renamed === name) return token;
    return /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(renamed) ? renamed : `[${renamed}]`;
  });
}
