import { braces } from '../../../compile/c/print';
import type { Segment } from './accesses';
import {
  guardRow,
  inputRow,
  outputRow,
  outputRows,
  plus,
  resultRegister,
  scalarsOf,
  usesLsu,
} from './layout';
import type { Part, Pipeline, Plan } from './plan';
import { SegmentPrinter } from './segment-printer';

/** The function of `<corewright/exu.h>` for values of a type. */
const port = (name: string, type: string): string =>
  `exu_${name}${type === 'float' ? '_float' : ''}`;

const WAIT = 'exu_wait(EXU_LSU);';
const RELEASE = 'exu_release(EXU_LSU);';

/** All threads run the same function. They share out innermost loops, and each does all the rest. */
class ThreadWriter {
  readonly thread: string;
  private readonly input: string;
  private readonly output: string;
  private readonly lane: string;
  private readonly plain: SegmentPrinter;

  constructor(private readonly plan: Plan) {
    const { names } = plan.kernel;
    [this.thread, this.input, this.output, this.lane] = ['thread', 'in', 'out', 'lane'].map(
      (wish) => names.fresh(wish),
    );
    this.plain = new SegmentPrinter(new Map(), plan.onlyIndices);
  }

  /** One call of the kernel. */
  call(): string[] {
    const { plan } = this;
    const { result } = plan;
    const keep =
      result && `${port('set', result.element)}(${resultRegister(plan)}, ${result.name});`;
    return [
      WAIT,
      ...scalarsOf(plan).map(
        ({ element: type, name }, at) => `${type} ${name} = ${port('get', type)}(${at});`,
      ),
      `unsigned ${this.input} = 0, ${this.output} = 0;`,
      ...this.parts(plan.parts),
      ...(keep ? this.onFirstThread([keep]) : []),
      RELEASE,
    ];
  }

  private onFirstThread(lines: string[]): string[] {
    return this.plan.threads > 1 ? braces(`if (${this.thread} == 0)`, lines) : lines;
  }

  private parts(parts: readonly Part[]): string[] {
    return parts.flatMap((part) => {
      if (part.kind === 'pipeline') return this.pipeline(part);
      if (part.kind === 'outer')
        return braces(this.plain.loopHead(part.source), this.parts(part.parts));
      const work = this.iteration(part.body, 1);
      return usesLsu(part.body) ? [WAIT, ...work, RELEASE, ...this.advance(part.body, 1)] : work;
    });
  }

  /** One iteration of a batch of `size`. */
  private iteration(segment: Segment, size: number): string[] {
    const { loads, stores, statements, uses } = segment;
    const at = (base: string, row: number): string =>
      plus(size > 1 ? `${base} + ${this.lane}` : base, row * size);
    return [
      ...loads.map((element) => {
        const type = element.array.element;
        return `${type} ${element.name} = ${port('in', type)}(${at(this.input, inputRow(segment, element))});`;
      }),
      ...stores.flatMap(({ loaded, guard, array, name }) => [
        ...(loaded ? [] : [`${array.element} ${name}${guard ? ' = 0' : ''};`]),
        ...(guard ? [`int ${guard} = 0;`] : []),
      ]),
      ...new SegmentPrinter(uses, this.plan.onlyIndices).statements(statements),
      ...stores.flatMap((element) => {
        const { array, name, guard } = element;
        return [
          `${port('out', array.element)}(${at(this.output, outputRow(segment, element))}, ${name});`,
          ...(guard ? [`exu_out(${at(this.output, guardRow(segment, element))}, ${guard});`] : []),
        ];
      }),
    ];
  }

  private advance(segment: Segment, size: number): string[] {
    return [
      [this.input, segment.loads.length] as const,
      [this.output, outputRows(segment)] as const,
    ].flatMap(([name, rows]) => (rows > 0 ? `${name} += ${rows * size};` : []));
  }

  private pipeline(loop: Pipeline): string[] {
    const { plain, plan, lane } = this;
    const { body, source, step, unroll, variable } = loop;
    const size = plan.threads * unroll;
    const single = [WAIT, ...this.iteration(body, 1), RELEASE];
    if (size === 1) return braces(plain.loopHead(source), [...single, ...this.advance(body, 1)]);

    const counter = variable.name;
    const [first, copy] = ['first', 'copy'].map((wish) => plan.kernel.names.fresh(wish));
    const own = plan.threads === 1 ? copy : `${this.thread} * ${unroll} + ${copy}`;
    const fits = `${counter} + ${(size - 1) * step} ${loop.inclusive ? '<=' : '<'} ${plain.expression(loop.bound)}`;
    const work = (number: string): string[] => [
      `const int ${lane} = ${number};`,
      `const ${variable.element} ${counter} = ${first} + ${lane}${step === 1 ? '' : ` * ${step}`};`,
      ...this.iteration(body, size),
    ];
    const copies = braces(`for (int ${copy} = 0; ${copy} < ${unroll}; ${copy}++)`, work(own));
    const batches = braces(`for (; ${fits}; ${counter} += ${size * step})`, [
      `const ${variable.element} ${first} = ${counter};`,
      WAIT,
      ...(unroll > 1 ? ['#pragma unroll', ...copies] : work(this.thread)),
      RELEASE,
      ...this.advance(body, size),
    ]);
    const rest = braces(plain.loopHead({ ...source, start: [] }), [
      ...this.onFirstThread(single),
      ...this.advance(body, 1),
    ]);
    const [before, after] = this.reductions(loop);
    return [...plain.statements(source.start), ...before, ...batches, ...rest, ...after];
  }

  /** Each thread gathers a share, and afterwards all of them have the total. */
  private reductions({ reductions }: Pipeline): [before: string[], after: string[]] {
    const { plan, thread } = this;
    if (plan.threads === 1 || reductions.length === 0) return [[], []];
    const threads = Array.from({ length: plan.threads }, (_, number) => number);
    const members = threads.slice(1).map((number) => `EXU_THREAD(${number})`);
    const barrier = `exu_barrier(${thread} == 0 ? ${members.join(' | ')} : 0);`;
    const shares = reductions.map(({ variable: { name, element: type }, operator }, index) => {
      const first = resultRegister(plan) + 1 + index * plan.threads;
      const cast = type === 'float' ? '' : '(unsigned)';
      const total = threads.map((number) => `${cast}${port('get', type)}(${first + number})`);
      return {
        clear: `if (${thread} > 0) ${name} = ${type === 'float' ? '-0.0f' : '0'};`,
        give: `${port('set', type)}(${first} + ${thread}, ${name});`,
        take: `${name} = ${total.join(` ${operator} `)};`,
      };
    });
    return [
      shares.map(({ clear }) => clear),
      [...shares.map(({ give }) => give), barrier, ...shares.map(({ take }) => take), barrier],
    ];
  }
}

/** The EXU's side of a split kernel. `source` is how the file includes the kernel's own. */
export function writeThreads(plan: Plan, functions: string[], source: string): string[] {
  const writer = new ThreadWriter(plan);
  const { needsItsFile, names, name } = plan.kernel;
  const forever = braces('for (;;)', writer.call());
  const head = [
    '#include <corewright/exu.h>',
    ...(needsItsFile ? ['', `#include "${source}"`] : []),
    '',
  ];
  if (plan.threads === 1) return [...head, ...braces(`void ${functions[0]}(void)`, forever)];
  const shared = names.fresh(`${name}_share`);
  return [
    ...head,
    ...braces(`static void ${shared}(const int ${writer.thread})`, forever),
    '',
    ...functions.map((each, thread) => `void ${each}(void) { ${shared}(${thread}); }`),
  ];
}
