import { bodyOf, type AstNode } from '../c/clang-ast';
import { declareArray, declarePointer, declareTogether } from '../c/declarations';
import { braces, indent } from '../c/print';
import { elementCount, SIZES } from '../c/types';
import type { Unit } from '../c/unit';
import type { Variable } from './code';
import type { Use } from './demands';
import type { Link } from './links';
import type { Target } from './request';
import type { Channel, Step } from './steps';
import { changesOf, firstElement, type ThreadWriter } from './thread-code';

export interface Plan {
  unit: Unit;
  definition: AstNode;
  target: Target;
  threads: number;
  variables: Variable[];
  written: ReadonlySet<Variable>;
  result?: Variable;
  uses: Use[];
  /** The arrays of which each thread has its own copy. */
  separate: Variable[];
  /** Wakes the other threads for one call. */
  start: Channel;
  steps: Step[];
}

const MEANS: Readonly<Record<Target, string>> = {
  tsvm: 'synchronizing variables',
  flags: 'flags in memory',
  network: 'messages between PEs',
};

const argumentOf = ({ name }: Variable): string => `par_argument_${name}`;
const isArrayParameter = ({ origin, inMemory }: Variable): boolean =>
  origin === 'parameter' && inMemory;
const usedBy = ({ uses }: Plan, thread: number): Variable[] => [
  ...new Set(uses.filter((use) => use.thread === thread).map(({ access }) => access.variable)),
];

/** At each call, a PE gets the memory that it reads and that the rest of the program may have changed. */
function copies({ target, uses }: Plan, thread: number, side: 'send' | 'receive'): string[] {
  if (target !== 'network') return [];
  const read = uses
    .filter((use) => use.thread === thread && !use.access.writes)
    .map(({ access }) => access.variable);
  const peer = side === 'send' ? thread : 0;
  return [...new Set(read)]
    .filter(
      ({ origin, isConstant }) => origin === 'parameter' || (origin === 'global' && !isConstant),
    )
    .map((variable) => {
      const size = elementCount(variable) * SIZES[variable.element];
      const place = `${variable.isConstant ? '(void *)' : ''}${firstElement(variable)}`;
      if (SIZES[variable.element] < 4) return `par_${side}_bytes(${peer}, ${place}, ${size});`;
      return side === 'send'
        ? `par_send_words(${peer}, ${place}, ${size / 4});`
        : `par_receive_words(${peer}, ${place});`;
    });
}

/** The thread's own copies of the variables that its code names. */
function ownCopies(
  { variables, separate }: Plan,
  thread: number,
  code: readonly string[],
): string[] {
  const named = new Set(
    code.flatMap((line) => line.replace(/\/\/.*/, '').match(/[\p{L}\p{N}_$]+/gu) ?? []),
  );
  const arrays = separate
    .filter(({ name }) => named.has(name))
    .map((each) => `${declareArray(each, each.name)} = {0};`);
  const own = variables
    .filter(
      ({ inMemory, name, origin }) =>
        !inMemory && named.has(name) && !(thread === 0 && origin === 'parameter'),
    )
    .map(
      ({ element, name, label, origin }) =>
        [element, `${name} = ${thread === 0 && origin === 'global' ? label : 0}`] as const,
    );
  return [...arrays, ...declareTogether(own)];
}

const forget = (writer: ThreadWriter, thread: number): string[] =>
  writer.listed(thread).map((variable) => `${changesOf(variable)}_forget();`);

function worker(plan: Plan, writer: ThreadWriter, link: Link, thread: number): string[] {
  const code = [
    ...copies(plan, thread, 'receive'),
    ...forget(writer, thread),
    ...writer.write(plan.steps, thread),
  ];
  const pointers = usedBy(plan, thread)
    .filter(isArrayParameter)
    .map((each) => `${declarePointer(each, each.name)} = ${argumentOf(each)};`);
  return [
    ...braces(`static void *par_thread_${thread}(void *par_unused)`, [
      ...(link.rounds?.counters(thread) ?? []).map((name) => `uint32_t ${name} = 0;`),
      ...braces(`while (${link.receive(plan.start, thread)})`, [
        ...pointers,
        ...ownCopies(plan, thread, code),
        ...code,
      ]),
      'return 0;',
    ]),
    '',
  ];
}

/** Every PE starts the same executable. All but PE 0 are turned aside before main(). */
function dispatch({ threads, start }: Plan, link: Link): string[] {
  return [
    '// PE 0 goes on to main(). The others serve its calls until it exits.',
    ...braces('__attribute__((constructor(101))) static void par_enter(void)', [
      'int par_pe = cw_pe_id();',
      ...braces(`if (cw_pe_count() < ${threads})`, [
        `if (par_pe == 0) __builtin_printf("This program needs ${threads} PEs.\\n");`,
        'par_exit(1);',
      ]),
      ...start.readers.map((thread) => `if (par_pe == ${thread}) par_thread_${thread}(0);`),
      'if (par_pe != 0) par_exit(0);',
    ]),
    '',
    ...(threads > 1
      ? [
          ...braces(
            '__attribute__((destructor(101))) static void par_leave(void)',
            link.send(start, '0'),
          ),
          '',
        ]
      : []),
  ];
}

function caller(
  plan: Plan,
  writer: ThreadWriter,
  link: Link,
  passed: readonly Variable[],
): string[] {
  const { start, target, variables, written, result } = plan;
  const wakes = start.readers.length > 0;
  const code = [
    ...(wakes && target !== 'network'
      ? [
          'static int par_started;',
          ...braces('if (!par_started)', [
            'par_started = 1;',
            ...start.readers.map((thread) => `par_start(par_thread_${thread});`),
          ]),
          ...passed.map((each) => `${argumentOf(each)} = ${each.name};`),
        ]
      : []),
    ...(wakes ? link.send(start, '1') : []),
    ...start.readers.flatMap((thread) => copies(plan, thread, 'send')),
    ...forget(writer, 0),
    ...writer.write(plan.steps, 0),
    ...variables
      .filter((each) => each.origin === 'global' && !each.inMemory && written.has(each))
      .map(({ label, name }) => `${label} = ${name};`),
  ];
  const counters = link.rounds?.counters(0) ?? [];
  const ending = [
    ...counters.map((name) => `${name}_kept = ${name};`),
    ...(result ? [`return ${result.name};`] : []),
  ];
  return [
    ...counters.flatMap((name) => [
      `static uint32_t ${name}_kept;`,
      `uint32_t ${name} = ${name}_kept;`,
    ]),
    ...ownCopies(plan, 0, [...code, ...ending]),
    ...code,
    ...ending,
  ];
}

/** The source, with the function as thread 0 and the other threads before it. */
export function writeProgram(plan: Plan, writer: ThreadWriter, link: Link): string {
  const { unit, definition, target, threads, start, variables } = plan;
  const isNetwork = target === 'network';
  const passed = [...new Set(start.readers.flatMap((thread) => usedBy(plan, thread)))].filter(
    isArrayParameter,
  );
  const storage = [
    ...variables
      .filter((each) => each.origin === 'local' && each.inMemory && !plan.separate.includes(each))
      .map((each) => `static ${declareArray(each, each.name)};`),
    ...passed.map(
      (each) => `static ${(isNetwork ? declareArray : declarePointer)(each, argumentOf(each))};`,
    ),
  ];
  const body = caller(plan, writer, link, passed);
  const before = [
    ...(storage.length > 0 ? [...storage, ''] : []),
    ...start.readers.flatMap((thread) => worker(plan, writer, link, thread)),
    ...(isNetwork ? dispatch(plan, link) : []),
  ];
  const opening = unit.offsetOf(bodyOf(definition)!)!;
  // The comment above the function stays with it.
  const prefix = unit.slice(0, unit.offsetOf(definition));
  const cut =
    prefix.length -
    /(^|\n)((?:\/\/.*\n)*(?:\[\[.*\]\]\s*)?)$|$/.exec(prefix)!.slice(2).join('').length;
  return [
    `// ${definition.name}() is parallelized by Corewright for ${threads} ${threads === 1 ? 'thread' : 'threads'}, with ${MEANS[target]}.`,
    ...(threads > 1 || isNetwork ? [link.support()] : []),
    // Here no macro of the program's can reach into them yet.
    ...writer
      .listed()
      .map((each) => `PAR_CHANGES(${changesOf(each)}, ${each.element}, ${elementCount(each)})`),
    ...(isNetwork ? ['', '_Noreturn void par_exit(int status) __asm__("_Exit");'] : []),
    '',
    prefix.slice(0, cut) +
      [...before, ''].join('\n') +
      prefix.slice(cut) +
      unit.slice(unit.offsetOf(definition)!, opening) +
      '{',
    ...indent(body),
    `}${unit.slice(unit.offsetOf(definition, 'end')! + 1)}`,
  ].join('\n');
}
