import { defineComponent, type Instance } from '../engine/component';
import { zero, type Metrics, type Table } from '../engine/metrics';
import type { Scheduler } from '../engine/scheduler';
import { placeCells, type SymbolAt } from '../engine/view';
import { retiredPcOf } from './actor';
import { BarrierTrace } from './barrier-trace';
import { Spent } from './cycle-categories';
import { CUSTOM_MASK, type FunctionUnit } from './function-unit';
import type { Processor } from './processor';

/** Custom-0 with funct3 0. */
export const BARRIER_INSTRUCTION = 0x0b;

export const describeBarrierWait = (arrived: number, cores: number): string =>
  `waits at the hardware barrier, which ${arrived} of ${cores} cores have reached`;

class Barrier implements FunctionUnit, Instance {
  readonly metricPrefixes: readonly string[] = ['barrier'];
  private readonly counts: Metrics = { episodes: 0 };
  readonly cores: Processor[] = [];
  /** The cycle in which each came. */
  readonly arrived: Map<Processor, number> = new Map();

  constructor(
    private readonly latency: number,
    private readonly scheduler: Scheduler,
    private readonly trace: BarrierTrace | undefined,
  ) {}

  attach(core: Processor): void {
    this.cores.push(core);
  }

  executes(word: number): boolean {
    return (word & CUSTOM_MASK) === BARRIER_INSTRUCTION;
  }

  execute(core: Processor): void {
    const { now } = this.scheduler;
    core.stall(Spent.Barrier);
    this.trace?.arrived(core, now, this.cores.length, retiredPcOf(core));
    if (this.arrived.set(core, now).size < this.cores.length) {
      this.trace?.blocked(core, now);
      return;
    }
    this.trace?.completes(core, now, now + 1 + this.latency);
    this.arrived.clear();
    this.counts.episodes++;
    for (const each of this.cores) each.stall(Spent.Barrier, now + 1 + this.latency);
  }

  describeWait(core: Processor): string | undefined {
    if (!this.arrived.has(core)) return undefined;
    return describeBarrierWait(this.arrived.size, this.cores.length);
  }

  readCounts(): Metrics {
    return this.counts;
  }

  resetCounts(): void {
    zero(this.counts);
  }
}

function waitersView({ arrived, cores }: Barrier, symbolAt: SymbolAt): Table {
  return {
    title: `Waiting cores, of ${cores.length}`,
    columns: ['Core', 'Arrived', 'At', 'Code'],
    rows: [...arrived].map(([core, cycle]) => [
      core.number,
      cycle,
      ...placeCells(retiredPcOf(core), symbolAt),
    ]),
  };
}

export const barrierComponent = defineComponent({
  type: 'barrier',
  title: 'Hardware barrier',
  group: 'Synchronization',
  icon: 'M3 15h18M7 4v7M12 7v4M17 5v6M7 18v3M12 18v3M17 18v3',
  help: 'Holds each core at cw_barrier() until every core wired to it has arrived.',
  parameters: {
    latency: {
      type: 'integer',
      label: 'Latency',
      unit: 'cycles',
      default: 10,
      min: 0,
      max: 10_000,
      help: 'From the last core’s arrival to the release of all.',
    },
  },
  ports: {
    cores: {
      label: 'cores',
      kind: 'sync',
      direction: 'in',
      help: 'The sync port of each core that takes part.',
      unwired: {
        severity: 'warning',
        message: 'No core is wired to it, so it takes no part in a run.',
      },
    },
  },
  metricPrefix: /^barrier$/,
  metrics: { episodes: { unit: 'barriers', help: 'Barriers completed' } },
  summary: ({ latency }) => `${latency} cy`,
  views: (barrier, symbolAt) => [waitersView(barrier as Barrier, symbolAt)],
  use: ({ episodes }, { latency }) => ({ node: episodes * (1 + latency), ports: {} }),
  build: ({ node, machine: { scheduler, options } }) =>
    new Barrier(
      node.parameters.latency,
      scheduler,
      options.tracer && new BarrierTrace(options.tracer, node.id),
    ),
});
