// Writes each instruction's meaning out in the interpreter, as part of every build and test run.
// The source is right without this, only slower: each operation would be several indirect calls.
import { resolve } from 'node:path';
import { runnerImport, type Plugin } from 'vite';

type Meanings = typeof import('../src-core/machine/isa/meanings');
type Operations = Record<string, (...operands: unknown[]) => string>;

/** `const NAME = resultOf(op, a, b);`, and the same with `conditionOf`. */
const CALL = /const (\w+) = (resultOf|conditionOf)\(op, a, b\);/g;
const ONE_LINE = /^\(([\w$, ]+)\) => ([^{].*)$/;

async function load<Module>(name: string): Promise<Module> {
  return (await runnerImport<Module>(resolve('src-core/machine/isa', name))).module;
}

/** An operation of `WORD` that takes and gives source text. */
function asSource(name: string, operation: unknown): Operations[string] {
  const match = ONE_LINE.exec(String(operation));
  if (!match) return (...operands) => `WORD.${name}(${operands.join(', ')})`;
  const parameters = match[1].split(', ');
  return (...operands) =>
    match[2].replace(/[\w$]+/g, (word) =>
      parameters.includes(word) ? `(${operands[parameters.indexOf(word)]})` : word,
    );
}

/** Puts a `switch` with a case for each operation in the place of each call. */
async function withMeaningsInline(source: string): Promise<string> {
  const { WORD } = await load<{ WORD: object }>('arithmetic.ts');
  const { RESULTS, CONDITIONS } = await load<Meanings>('meanings.ts');
  const arithmetic = Object.fromEntries(
    Object.entries(WORD).map(([name, operation]) => [name, asSource(name, operation)]),
  );
  const inlined = source.replace(CALL, (_call, name: string, callee: string) => {
    const cases = Object.entries(callee === 'resultOf' ? RESULTS : CONDITIONS).map(
      ([op, meaning]) => `case ${op}: ${name} = ${meaning(arithmetic as never, 'a', 'b')}; break;`,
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
    async transform(source, path) {
      if (!path.endsWith('/cpu/hart/interpreter.ts')) return undefined;
      return { code: await withMeaningsInline(source), map: null };
    },
  };
}
