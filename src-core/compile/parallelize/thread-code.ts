import { braces, print, printLine } from '../c/print';
import { SIZES } from '../c/types';
import type { Assignment, Reference, Variable } from './code';
import type { Link } from './links';
import { sourceOf, type Handover, type SplitLoop } from './loops';
import { SharePrinter } from './printers';
import { allSteps, type Channel, type Message, type Step } from './steps';

export const changesOf = ({ name }: Variable): string => `par_changes_${name}`;
export const firstElement = ({ name, element, dimensions }: Variable): string =>
  dimensions.length === 1 ? name : dimensions.length === 0 ? `&${name}` : `(${element} *)${name}`;
const indexOf = (target: Reference): string =>
  `&${print(target)} - ${firstElement(target.variable)}`;

const when = (condition: string, lines: string[]): string[] =>
  lines.length === 1 ? [`if (${condition}) ${lines[0]}`] : braces(`if (${condition})`, lines);

function tripsOf({ counter, step, comparison, bound, trips }: SplitLoop, unsigned: string): string {
  if (trips !== undefined) return String(trips);
  const end = bound.kind === 'operation' ? `(${print(bound)})` : print(bound);
  const [high, low] = (step > 0 ? [end, counter.name] : [counter.name, end]).map(
    (each) => `(${unsigned})${each}`,
  );
  const isStrict = comparison.length === 1;
  const count =
    Math.abs(step) === 1
      ? `${high} - ${low}${isStrict ? '' : ' + 1'}`
      : `(${high} - ${low}${isStrict ? ' - 1' : ''}) / ${Math.abs(step)} + 1`;
  return `${counter.name} ${comparison} ${end} ? ${count} : 0`;
}

/** Writes each thread's share of the steps as C. */
export class ThreadWriter {
  private readonly shares: (Step & { kind: 'share' })[];
  private readonly loopChannels: Map<object, Map<string, Channel>> = new Map();

  constructor(
    steps: readonly Step[],
    private readonly link: Link,
    private readonly labels: ReadonlyMap<object, string>,
  ) {
    this.shares = allSteps(steps).filter((step) => step.kind === 'share');
  }

  /** The arrays whose changes the thread must list, or those of any thread. */
  listed(thread?: number): Variable[] {
    return [
      ...new Set(
        this.shares.filter(({ from }) => from === (thread ?? from)).map(({ variable }) => variable),
      ),
    ];
  }

  write(steps: readonly Step[], thread: number): string[] {
    const channels = steps.flatMap((step) => (step.kind === 'send' ? step.channel : []));
    const opening = this.link.rounds?.begin(channels, thread) ?? [];
    return [...opening, ...this.writeEach(steps, thread)];
  }

  private writeEach(steps: readonly Step[], thread: number): string[] {
    return steps.flatMap((step): string[] => {
      switch (step.kind) {
        case 'task':
          return step.thread === 'all' || step.thread === thread
            ? this.assignment(step.statement, thread)
            : [];
        case 'branch':
          return this.printer(thread).choice(
            step.condition,
            this.write(step.then, thread),
            this.write(step.otherwise, thread),
          );
        case 'repeat':
          return this.printer(thread).repeat(
            this.write(step.head, thread),
            step.condition,
            this.write(step.body, thread),
          );
        case 'split':
          return thread < step.width ? this.splitLoop(step, thread) : [];
        case 'share': {
          const [changes, array] = [changesOf(step.variable), firstElement(step.variable)];
          if (thread === step.from)
            return [
              ...step.readers.map((reader) => `${changes}_send(${reader}, ${array});`),
              `${changes}_forget();`,
            ];
          return step.readers.includes(thread)
            ? [`${changes}_receive(${step.from}, ${array});`]
            : [];
        }
        default:
          return this.message(step, thread);
      }
    });
  }

  private printer(thread: number): SharePrinter {
    return new SharePrinter((statement) => this.assignment(statement, thread));
  }

  private assignment(statement: Assignment, thread: number): string[] {
    const { target } = statement;
    const label = this.labels.get(statement);
    return [
      ...(this.listed(thread).includes(target.variable)
        ? [`${changesOf(target.variable)}_note(${indexOf(target)});`]
        : []),
      `${printLine(statement)} // ${label ? `${label}, ` : ''}line ${statement.line}`,
    ];
  }

  private message({ kind, channel, variable, operator, about }: Message, thread: number): string[] {
    if (kind === 'send') {
      if (thread !== channel.from) return [];
      const lines = this.link.send(channel, variable?.name);
      return about ? [...lines.slice(0, -1), `${lines.at(-1)} // done with ${about}`] : lines;
    }
    if (!channel.readers.includes(thread)) return [];
    const value = this.link.receive(channel, thread);
    return [
      variable
        ? `${variable.name} ${operator} ${value};`
        : `${value}; // thread ${channel.from} is done with ${about}`,
    ];
  }

  private channel(
    owner: object,
    purpose: string,
    from: number,
    reader: number,
    type?: string,
  ): Channel {
    const channels = this.loopChannels.get(owner) ?? new Map<string, Channel>();
    this.loopChannels.set(owner, channels);
    const key = `${purpose} ${from}`;
    if (!channels.has(key)) channels.set(key, { from, readers: [reader], type, guarded: true });
    return channels.get(key)!;
  }

  private handover(
    loop: SplitLoop,
    handover: Handover,
    thread: number,
    side: 'send' | 'receive',
  ): string[] {
    const { link } = this;
    const { distance, about, carries } = handover;
    const from = side === 'send' ? thread : (thread + loop.width - distance) % loop.width;
    const channel = (purpose: string, type?: string): Channel =>
      this.channel(handover, purpose, from, (from + distance) % loop.width, type);
    const values = channel('value', carries === 'turn' ? undefined : about.element);
    if (side === 'send') {
      const { target } = sourceOf(loop, handover);
      const lines =
        carries === 'element'
          ? [
              ...link.send(channel('index', 'int'), indexOf(target)),
              ...link.send(values, print(target)),
            ]
          : link.send(values, carries === 'value' ? about.name : undefined);
      return when(`par_trips - par_k > ${distance}`, lines);
    }
    const value = link.receive(values, thread);
    const lines =
      carries === 'element'
        ? [
            `int par_at = ${link.receive(channel('index', 'int'), thread)};`,
            `(${firstElement(about)})[par_at] = ${value};`,
          ]
        : [carries === 'value' ? `${about.name} = ${value};` : `${value};`];
    return when(`par_k >= ${distance}`, lines);
  }

  /** The thread of the last iteration gives thread 0 the values that outlive the loop. */
  private results(loop: SplitLoop, thread: number): string[] {
    const lines: string[] = [];
    for (let from = 1; from < loop.width && loop.results.length > 0; from++) {
      if (
        (thread !== 0 && thread !== from) ||
        (loop.trips && (loop.trips - 1) % loop.width !== from)
      )
        continue;
      const transfers = loop.results.flatMap(({ name, element }) => {
        const channel = this.channel(loop, name, from, 0, element);
        return thread === 0
          ? `${name} = ${this.link.receive(channel, 0)};`
          : this.link.send(channel, name);
      });
      lines.push(
        ...(loop.trips
          ? transfers
          : when(`par_trips > 0 && (par_trips - 1) % ${loop.width} == ${from}`, transfers)),
      );
    }
    return lines;
  }

  private splitLoop(loop: SplitLoop, thread: number): string[] {
    const { counter, step, width, handovers, first } = loop;
    const unsigned = SIZES[counter.element] === 8 ? 'unsigned long long' : 'unsigned';
    const after = (trips: string): string => {
      const offset = Math.abs(step) === 1 ? trips : `${trips} * ${Math.abs(step)}`;
      return `${counter.name} = ${first === 0 && step > 0 ? offset : `${first ?? 'par_first'} ${step > 0 ? '+' : '-'} ${offset}`};`;
    };
    const body = loop.body.flatMap((statement, place) => [
      ...handovers
        .filter(({ sink }) => sink === place)
        .flatMap((each) => this.handover(loop, each, thread, 'receive')),
      ...this.printer(thread).statements([statement]),
      ...handovers
        .filter(({ source }) => source === place)
        .flatMap((each) => this.handover(loop, each, thread, 'send')),
    ]);
    return [
      `// The ${handovers.length > 0 ? 'doacross' : 'doall'} loop of line ${loop.loop.line}: iterations ${thread}, ${thread + width}, ...`,
      ...braces('', [
        ...(first === undefined ? [`const ${counter.element} par_first = ${counter.name};`] : []),
        `const ${unsigned} par_trips = ${tripsOf(loop, unsigned)};`,
        ...(thread === 0
          ? []
          : [...loop.reductions].map(
              ([{ name }, operator]) => `${name} = ${operator === '&=' ? -1 : 0};`,
            )),
        ...braces(`for (${unsigned} par_k = ${thread}; par_k < par_trips; par_k += ${width})`, [
          after('par_k'),
          ...body,
        ]),
        ...(loop.isCounterLive ? [after('par_trips')] : []),
        ...this.results(loop, thread),
      ]),
    ];
  }
}
