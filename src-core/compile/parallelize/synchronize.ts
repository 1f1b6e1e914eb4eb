import { definedBy, type BasicBlock, type Region } from './blocks';
import { readsOf, scalarsRead, writtenBy, type Access, type Variable } from './code';
import {
  definitionsIn,
  demand,
  demandsBefore,
  splitDemands,
  taskDemands,
  taskUses,
  threadsOf,
  unite,
  usesIn,
  type Demands,
  type Use,
} from './demands';
import type { SplitLoop } from './loops';
import type { Target } from './request';
import { threadsBelow, type Message, type Step } from './steps';
import { mayOverlap } from './subscripts';

/** Threads, each with the step from which something has been true of it, if that is known. */
type Since = ReadonlyMap<number, Step | undefined>;

interface State {
  /** The threads that hold the present value of each scalar. */
  holders: Map<Variable, Since>;
  /** For each access to memory so far, the threads that are known to be past it. */
  informed: Map<Use, Since>;
}

/** From this many senders and readers on, signals go through thread 0. */
const GATHERING_SIZE = 3;

const since = (threads: readonly number[], step?: Step): Since =>
  new Map(threads.map((thread) => [thread, step]));
const common = (one: Since, other: Since): Since =>
  since([...one.keys()].filter((thread) => other.has(thread)));
const copyOf = ({ holders, informed }: State): State => ({
  holders: new Map(holders),
  informed: new Map(informed),
});

function mergeInformed(one: State['informed'], other: State['informed']): State['informed'] {
  return new Map(
    [...one, ...other].map(([use, threads]) => [
      use,
      common(one.get(use) ?? threads, other.get(use) ?? threads),
    ]),
  );
}

/** Inserts the messages that satisfy the dependences between threads, and no others. */
export class Synchronizer {
  private readonly everyone: number[];
  private readonly uses: Use[];
  private state: State = { holders: new Map(), informed: new Map() };
  private steps: Step[] = [];

  constructor(
    private readonly regions: readonly Region[],
    threads: number,
    private readonly target: Target,
  ) {
    this.everyone = threadsBelow(threads);
    this.uses = usesIn(regions, this.everyone);
  }

  /** Thread 0 starts with the inputs, and ends with the outputs and after every access to memory. */
  run(inputs: readonly Variable[], outputs: readonly Variable[]): Step[] {
    for (const variable of inputs) this.state.holders.set(variable, since([0]));
    const atEnd = demand(outputs, [0]);
    this.walk(this.regions, atEnd, atEnd);
    this.supply(atEnd);
    const isNetwork = this.target === 'network';
    const variables = new Set(this.uses.map(({ access }) => access.variable));
    const visible = [...variables].filter(({ origin }) => !isNetwork || origin !== 'local');
    this.order(
      visible.map((variable) => ({
        access: { variable, subscripts: [], writes: true },
        thread: 0,
      })),
      [0],
    );
    return this.steps;
  }

  /** A scalar that nothing has defined is the same on all. */
  private holdersOf(variable: Variable, state: State = this.state): Since {
    return state.holders.get(variable) ?? since(this.everyone);
  }

  private placeOf(step: Step | undefined): number {
    return step ? this.steps.indexOf(step) : -1;
  }

  /**
   * The send goes right after `origin`, but never before the start of the reader's block: on a path
   * that skips the readers, it would leave a count behind that blocks the next write.
   */
  private pass(
    from: number,
    readers: number[],
    origin: number,
    content: Pick<Message, 'variable' | 'operator' | 'about'>,
  ): Step {
    const { steps, state } = this;
    const lastControl = steps
      .map(({ kind }) => kind === 'branch' || kind === 'repeat' || kind === 'split')
      .lastIndexOf(true);
    let place = Math.max(origin, lastControl) + 1;
    while (steps[place]?.kind === 'send') place++;
    const channel = { from, readers, type: content.variable?.element, guarded: true };
    const receive: Step = { kind: 'receive', channel, ...content };
    // Any message also tells its readers of all that the sender was past.
    if (this.target !== 'network')
      for (const [use, threads] of state.informed)
        if (threads.has(from) && this.placeOf(threads.get(from)) < place)
          state.informed.set(use, new Map([...since(readers, receive), ...threads]));
    steps.splice(place, 0, { kind: 'send', channel, ...content });
    steps.push(receive);
    return receive;
  }

  /** One write serves the threads that need the value now and those that will later in the block. */
  private supply(now: Demands, later: () => Demands = () => now): void {
    // Values that have been ready for longer are read first.
    const ready = ([variable]: [Variable, unknown]): number =>
      this.placeOf([...this.holdersOf(variable).values()][0]);
    for (const [variable, threads] of [...now].sort((a, b) => ready(a) - ready(b))) {
      const holders = this.holdersOf(variable);
      if (threads.every((thread) => holders.has(thread))) continue;
      const readers = unite(now, later())
        .get(variable)!
        .filter((thread) => !holders.has(thread));
      const [[from, origin]] = holders;
      const receive = this.pass(from, readers, this.placeOf(origin), { variable, operator: '=' });
      this.state.holders.set(variable, new Map([...holders, ...since(readers, receive)]));
    }
  }

  private conflicts(earlier: Access, later: Access): boolean {
    // A PE changes only its own copy, which leaves no anti dependence.
    if (!(earlier.writes || (later.writes && this.target !== 'network'))) return false;
    if (earlier.pattern && earlier.pattern === later.pattern && earlier.variable === later.variable)
      return false;
    return mayOverlap(earlier, later);
  }

  /** The earlier accesses that some of `uses` must wait for, with the threads that must. */
  private unordered(uses: readonly Use[]): { earlier: Use; waiting: number[] }[] {
    return [...this.state.informed]
      .map(([earlier, informed]) => ({
        earlier,
        waiting: uses
          .filter(
            ({ access, thread }) => !informed.has(thread) && this.conflicts(earlier.access, access),
          )
          .map(({ thread }) => thread),
      }))
      .filter(({ waiting }) => waiting.length > 0);
  }

  /** Satisfies the true, anti and output dependences of `uses` on memory. */
  private order(uses: readonly Use[], audience?: number[]): void {
    if (this.target === 'network') {
      for (const { earlier } of this.unordered(uses))
        if (this.state.informed.has(earlier)) this.share(earlier, audience);
      return;
    }
    for (let open = this.unordered(uses); open.length > 0; open = this.unordered(uses)) {
      const senders = new Set(open.map(({ earlier }) => earlier.thread));
      const gathers =
        senders.size >= GATHERING_SIZE &&
        new Set(open.flatMap(({ waiting }) => waiting)).size >= GATHERING_SIZE;
      if (!gathers) {
        const from = open.at(-1)!.earlier.thread;
        this.signal(
          from,
          open.filter(({ earlier }) => earlier.thread === from),
        );
        continue;
      }
      for (const from of senders) {
        const untold = open.filter(
          ({ earlier }) => earlier.thread === from && !this.state.informed.get(earlier)!.has(0),
        );
        if (untold.length > 0)
          this.signal(
            from,
            untold.map(({ earlier }) => ({ earlier, waiting: [0] })),
          );
      }
      this.signal(0, this.unordered(uses));
    }
  }

  private signal(from: number, open: readonly { earlier: Use; waiting: number[] }[]): void {
    const readers = this.everyone.filter((thread) =>
      open.some(({ waiting }) => waiting.includes(thread)),
    );
    const origin = Math.max(
      ...open.map(({ earlier }) => this.placeOf(this.state.informed.get(earlier)!.get(from))),
    );
    const about = [...new Set(open.map(({ earlier }) => earlier.access.variable.label))].join(', ');
    this.pass(from, readers, origin, { operator: '=', about });
  }

  private share({ access: { variable }, thread: from }: Use, audience?: number[]): void {
    const isUser = (reader: number): boolean =>
      (reader === 0 && variable.origin !== 'local') ||
      this.uses.some(({ access, thread }) => access.variable === variable && thread === reader);
    const readers = (audience ?? this.everyone).filter(
      (reader) => reader !== from && isUser(reader),
    );
    this.steps.push({ kind: 'share', variable, from, readers });
    for (const use of this.state.informed.keys())
      if (use.access.variable === variable && use.thread === from) this.state.informed.delete(use);
  }

  private record(uses: readonly Use[], step: Step): void {
    for (const use of uses) this.state.informed.set(use, since([use.thread], step));
  }

  /** `after` is all that is needed afterwards, and `atEnd` what will be supplied at once. */
  private walk(regions: readonly Region[], after: Demands, atEnd: Demands): void {
    for (const [index, region] of regions.entries()) {
      const later = (): Demands => demandsBefore(regions.slice(index + 1), after, this.everyone);
      const next = regions.at(index + 1);
      if (region.kind === 'block') this.block(region, next ? this.entryDemands(next) : atEnd);
      else if (region.kind === 'split') this.split(region);
      else if (region.kind === 'branch') this.branch(region, later());
      else this.repeat(region, later());
    }
  }

  private entryDemands(region: Region): Demands {
    if (region.kind === 'branch')
      return demand(scalarsRead(readsOf(region.condition)), this.everyone);
    return demandsBefore([region], new Map(), this.everyone);
  }

  private block({ order }: BasicBlock, atEnd: Demands): void {
    for (const [index, task] of order.entries()) {
      const threads = threadsOf(task, this.everyone);
      const uses = taskUses(task, this.everyone);
      this.supply(demand(scalarsRead(task.accesses), threads), () =>
        taskDemands(order.slice(index), atEnd, this.everyone),
      );
      this.order(uses);
      this.steps.push(task);
      this.record(uses, task);
      this.state.holders.set(definedBy(task), since(threads, task));
    }
  }

  private split(loop: SplitLoop): void {
    const uses = usesIn([loop], this.everyone);
    const threads = threadsBelow(loop.width);
    this.supply(splitDemands(loop));
    this.order(uses);
    this.steps.push(loop);
    this.record(uses, loop);
    for (const variable of writtenBy(loop.loop.body))
      this.state.holders.set(variable, since(variable === loop.counter ? threads : [0], loop));
    for (const [element, thread] of loop.elementsWritten)
      this.state.holders.set(element, since([thread], loop));
    for (const [variable, operator] of loop.reductions)
      for (const from of threads.slice(1))
        this.state.holders.set(
          variable,
          since([0], this.pass(from, [0], -1, { variable, operator })),
        );
  }

  /** Runs `work` on another list of steps, and returns the state after it. */
  private within(steps: Step[], state: State, work: () => void): State {
    const outer = this.steps;
    [this.steps, this.state] = [steps, copyOf(state)];
    work();
    this.steps = outer;
    return this.state;
  }

  /** Where paths meet, a value has one sender. If need be, it is read at the end of a path. */
  private branch(region: Region & { kind: 'branch' }, after: Demands): void {
    this.supply(this.entryDemands(region));
    const before = this.state;
    const lists: Step[][] = [[], []];
    const arms = [region.then, region.otherwise];
    const ends = arms.map((arm, side) =>
      this.within(lists[side], before, () => this.walk(arm, after, new Map())),
    );
    const meeting = new Map<Variable, number[]>();
    for (const [variable, readers] of after) {
      const [one, other] = ends.map((end) => this.holdersOf(variable, end));
      if (common(one, other).size === 0)
        meeting.set(variable, [
          readers.find((thread) => one.has(thread) || other.has(thread)) ?? readers[0],
        ]);
    }
    const [one, other] = ends.map((end, side) =>
      this.within(lists[side], end, () => this.supply(meeting)),
    );
    const variables = new Set([...one.holders.keys(), ...other.holders.keys()]);
    this.state = {
      holders: new Map(
        [...variables].map((variable) => {
          const both = common(this.holdersOf(variable, one), this.holdersOf(variable, other));
          return [variable, both.size > 0 ? both : since([0])];
        }),
      ),
      informed: mergeInformed(one.informed, other.informed),
    };
    this.steps.push({
      kind: 'branch',
      condition: region.condition,
      then: lists[0],
      otherwise: lists[1],
    });
  }

  /** What the top of a loop needs is read before the loop, and again at the end of its body. */
  private repeat(region: Region & { kind: 'repeat' }, after: Demands): void {
    const { condition } = region;
    const defined = definitionsIn([region]);
    const uses = usesIn([region], this.everyone);
    const live = demandsBefore([region], after, this.everyone);
    const atTop = new Map(this.entryDemands(region));
    for (const [variable, thread] of defined)
      if (live.has(variable) && !atTop.has(variable)) atTop.set(variable, [thread]);
    const prepare = (): void => {
      this.supply(atTop);
      this.order(uses);
    };
    prepare();
    for (const variable of defined.keys())
      this.state.holders.set(variable, since(atTop.get(variable) ?? [0]));
    const test = demand(scalarsRead(readsOf(condition)), this.everyone);
    const [head, body]: Step[][] = [[], []];
    const atExit = this.within(head, this.state, () => {
      this.walk(
        region.head,
        unite(test, after, demandsBefore(region.body, live, this.everyone)),
        region.body.length > 0 ? test : unite(test, atTop),
      );
      this.supply(test);
    });
    const atBottom = this.within(body, atExit, () => {
      this.walk(region.body, live, atTop);
      prepare();
    });
    this.state = {
      holders: atExit.holders,
      informed: mergeInformed(atExit.informed, atBottom.informed),
    };
    this.steps.push({ kind: 'repeat', condition, head, body });
  }
}
