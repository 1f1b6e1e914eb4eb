// Writes each instruction's meaning out in the interpreter, as part of every build and test run.
// The source is right without this, only slower: each operation would be several indirect calls.
import type { Plugin } from 'vite';
import { WORD, type Arithmetic } from '../src-core/machine/isa/arithmetic';
import { CONDITIONS, RESULTS } from '../src-core/machine/isa/meanings';

const TABLES = { resultOf: RESULTS, conditionOf: CONDITIONS };
/** `const NAME = resultOf(op, a, b);`, and the same with `conditionOf`. */
const CALL = /const (\w+) = (resultOf|conditionOf)\(op, a, b\);/g;
const ONE_LINE = /^\(([\w$, ]+)\) => ([^{].*)$/;

/** The source of an operation of `WORD` on the given expressions. */
function expressionOf(name: keyof typeof WORD, operands: readonly unknown[]): string {
  const match = ONE_LINE.exec(String(WORD[name]));
  if (!match) return `WORD.${name}(${operands.join(', ')})`;
  const parameters = match[1].split(', ');
  const substitute = (word: string): string =>
    parameters.includes(word) ? `(${operands[parameters.indexOf(word)]})` : word;
  return match[2].replace(/[\w$]+/g, substitute);
}

const AS_SOURCE = Object.fromEntries(
  (Object.keys(WORD) as (keyof typeof WORD)[]).map((name) => [
    name,
    (...operands: unknown[]) => expressionOf(name, operands),
  ]),
) as unknown as Arithmetic<string>;

/** Puts a `switch` with a case for each operation in the place of each call. */
export function withMeaningsInline(source: string): string {
  const inlined = source.replace(CALL, (_call, name: string, table: keyof typeof TABLES) => {
    const cases = Object.entries(TABLES[table]).map(
      ([op, meaning]) => `case ${op}: ${name} = ${meaning(AS_SOURCE, 'a', 'b')}; break;`,
    );
    return `let ${name} = 0; switch (op as number) { ${cases.join(' ')} }`;
  });
  if (inlined === source) throw new Error('The interpreter has no call of a meaning to inline.');
  return inlined;
}

export function inlineMeanings(): Plugin {
  return {
    name: 'inline-meanings',
    enforce: 'pre',
    transform: (source, path) =>
      path.endsWith('/cpu/hart/interpreter.ts')
        ? { code: withMeaningsInline(source), map: null }
        : undefined,
  };
}
