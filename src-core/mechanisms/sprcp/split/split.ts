import type { SourceFile } from '../../../common/program';
import { braces } from '../../../compile/c/print';
import type { Variable } from '../../../compile/c/tree';
import type { Unit } from '../../../compile/c/unit';
import { FIRST_ARGUMENT } from './layout';
import type { SplitOptions } from './options';
import { planSplit } from './plan';
import type { Kernel } from './read-kernel';
import { readKernel } from './read-kernel';
import { writeLsuProgram } from './write-lsu';
import { writeThreads } from './write-threads';

export interface Split {
  /** The LSU program, the threads, and a header through which a core calls them. */
  files: SourceFile[];
  notes: string[];
}

function declarationOf({ name, element, dimensions, isConstant }: Variable): string {
  if (dimensions.length === 0) return `${element} ${name}`;
  return `${isConstant ? 'const ' : ''}${dimensions.length > 1 ? 'void' : element} *${name}`;
}

function writeHeader({ name, parameters, returnType, result }: Kernel, design: string): string[] {
  const [request, reply] = [`${name}_request`, `${name}_reply`];
  const asWord = ({ name, element, dimensions }: Variable): string => {
    if (dimensions.length > 0) return `(uintptr_t)${name}`;
    return element === 'float' ? `cw_float_to_word(${name})` : name;
  };
  const answer = returnType === 'float' ? `cw_word_to_float(${reply}.word[1])` : `${reply}.word[1]`;
  const list = parameters.map(declarationOf).join(', ') || 'void';
  return [
    '#include <corewright.h>',
    '',
    `CW_DESIGN(${name}_design, "${design}");`,
    `static cw_mailbox ${request}, ${reply};`,
    '',
    '// Call this first.',
    ...braces(`static inline void ${name}_load(int unit)`, [
      `cw_sprcp_load(unit, &${name}_design, &${request});`,
    ]),
    '',
    `// Does what ${name}() does, on the SPRCP.`,
    ...braces(`static inline ${result ? returnType : 'void'} ${name}_sprcp(${list})`, [
      `${request}.word[1] = (uintptr_t)&${reply};`,
      ...parameters.map((each, at) => `${request}.word[${FIRST_ARGUMENT + at}] = ${asWord(each)};`),
      `cw_mailbox_post(&${request}, 0);`,
      `cw_mailbox_join(&${reply}, 1);`,
      ...(result ? [`return ${answer};`] : []),
    ]),
  ];
}

/**
 * Splits a function into an LSU program and hardware threads. `include` is the unit's path
 * as seen from the new ones.
 */
export function splitKernel(
  unit: Unit,
  name: string,
  options: SplitOptions,
  include: string,
): Split {
  const kernel = readKernel(unit, name);
  const plan = planSplit(kernel, options);
  const [design, hardware] = [`${name}.lsu`, `${name}.hw.c`];
  const functions = Array.from({ length: plan.threads }, (_, thread) =>
    kernel.names.fresh(`${name}_thread${thread}`),
  );
  const write = (
    fileName: string,
    comment: string,
    about: string[],
    lines: string[],
  ): SourceFile => ({
    name: fileName,
    text: [...about.map((line) => `${comment} ${line}`), ...lines, ''].join('\n'),
  });
  const origin = `${name}() of ${unit.name}`;
  return {
    notes: plan.notes,
    files: [
      write(
        hardware,
        '//',
        [`The arithmetic of ${origin}.`],
        writeThreads(plan, functions, include),
      ),
      write(
        design,
        ';',
        [`The loads and stores of ${origin}.`, ...plan.notes],
        writeLsuProgram(plan, hardware, functions),
      ),
      write(`${name}-sprcp.h`, '//', [`Calls the split ${origin}.`], writeHeader(kernel, design)),
    ],
  };
}
