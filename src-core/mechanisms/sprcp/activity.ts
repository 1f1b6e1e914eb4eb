import {
  ratio,
  zero,
  type Metrics,
  type MetricSpec,
  type MetricTable,
} from '../../machine/engine/metrics';
import type { Scheduler } from '../../machine/engine/scheduler';
import { LSU, PARTIES } from './isa';
import type { SprcpTrace } from './trace';

export const CATEGORIES = ['compute', 'memory', 'sync', 'idle'] as const;
export type Category = (typeof CATEGORIES)[number];
/** A thread that waits for the LSU is charged by what the LSU does meanwhile. */
type Doing = Category | 'waitingForLsu';

export const PARTY_KEYS = Array.from({ length: PARTIES }, (_, party) =>
  party === LSU ? 'lsu' : `thread${party - 1}`,
);

const HELP: Readonly<Record<Category, [lsu: string, thread: string]>> = {
  compute: ['The LSU executes instructions', 'The thread’s state machine runs'],
  memory: [
    'The LSU waits for the bus or memory',
    'The thread waits for an LSU that waits for memory',
  ],
  sync: ['The LSU waits for a thread', 'The thread waits for another, or for a busy LSU'],
  idle: [
    'The LSU spins on its mailbox, or has halted',
    'The thread has no work, or does not exist',
  ],
};

export const SPRCP_METRICS: MetricTable = {
  ...Object.fromEntries(
    PARTY_KEYS.flatMap((key, party) =>
      CATEGORIES.map((category): [string, MetricSpec] => [
        `${key}.${category}`,
        { unit: 'cycles', help: HELP[category][party === LSU ? 0 : 1] },
      ]),
    ),
  ),
  wordsLoaded: { unit: 'words', help: 'Words that the LSU read from memory' },
  wordsStored: { unit: 'words', help: 'Words that the LSU wrote to memory' },
  mailboxFetches: { unit: 'lines', help: 'Mailbox lines read again after a write from outside' },
  bankStalls: { unit: 'cycles', help: 'Compute time of threads that went on waiting for a bank' },
  hiddenCycles: { unit: 'cycles', help: 'Memory wait of the LSU during which a thread computed' },
  latencyHidden: {
    unit: 'fraction',
    help: 'Hidden cycles over the LSU’s memory wait',
    derive: (of) => ratio(of('hiddenCycles'), of('lsu.memory')),
  },
};

const KEYS = PARTY_KEYS.map((key) =>
  Object.fromEntries(CATEGORIES.map((category) => [category, `${key}.${category}`])),
);

/** Charges every cycle of the LSU and of each thread to one category. */
export class Activity {
  readonly counts: Metrics = Object.fromEntries(
    Object.keys(SPRCP_METRICS).flatMap((name) => (SPRCP_METRICS[name].derive ? [] : [[name, 0]])),
  );
  private readonly doing: Doing[] = PARTY_KEYS.map(() => 'idle');
  private chargedUntil: number = 0;

  constructor(
    private readonly scheduler: Scheduler,
    readonly trace: SprcpTrace | undefined,
  ) {}

  enter(party: number, doing: Doing): void {
    if (this.doing[party] === doing) return;
    this.settle();
    this.doing[party] = doing;
    if (!this.trace) return;
    // What the LSU does can change the category of every thread.
    for (let each = 0; each < PARTIES; each++) this.trace.show(each, this.categoryOfParty(each));
  }

  categoryOfParty(party: number): Category {
    return this.categoryOf(this.doing[party]);
  }

  settle(): void {
    const cycles = this.scheduler.now - this.chargedUntil;
    if (cycles === 0) return;
    this.chargedUntil += cycles;
    const { counts, doing } = this;
    doing.forEach((each, party) => (counts[KEYS[party][this.categoryOf(each)]] += cycles));
    if (doing[LSU] === 'memory' && doing.includes('compute')) counts.hiddenCycles += cycles;
  }

  reset(): void {
    zero(this.counts);
  }

  private categoryOf(doing: Doing): Category {
    const lsu = this.doing[LSU];
    if (doing !== 'waitingForLsu' && doing !== 'sync') return doing;
    if (lsu === 'idle') return lsu;
    return doing === 'waitingForLsu' && lsu === 'memory' ? lsu : 'sync';
  }
}
