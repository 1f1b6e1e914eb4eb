import { defineComponent, type Instance } from '../engine/component';
import { zero, type Metrics } from '../engine/metrics';
import type { Scheduler } from '../engine/scheduler';
import type { Core } from './core';
import { BARRIER_INSTRUCTION, CUSTOM_MASK, type FunctionUnit } from './function-unit';
import { Spent } from './timing';

export const describeBarrierWait = (arrived: number, cores: number): string =>
  `waits at the hardware barrier, which ${arrived} of ${cores} cores have reached`;

class Barrier implements FunctionUnit, Instance {
  readonly metricPrefixes: readonly string[] = ['barrier'];
  private readonly counts: Metrics = { episodes: 0 };
  private readonly cores: Core[] = [];
  private readonly arrived: Set<Core> = new Set();

  constructor(
    private readonly latency: number,
    private readonly scheduler: Scheduler,
  ) {}

  attach(core: Core): void {
    this.cores.push(core);
  }

  executes(word: number): boolean {
    return (word & CUSTOM_MASK) === BARRIER_INSTRUCTION;
  }

  execute(core: Core): void {
    core.stall(Spent.Barrier);
    if (this.arrived.add(core).size < this.cores.length) return;
    this.arrived.clear();
    this.counts.episodes++;
    for (const each of this.cores) each.stall(Spent.Barrier, this.scheduler.now + 1 + this.latency);
  }

  describeWait(core: Core): string | undefined {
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
  build: ({ node, machine }) => new Barrier(node.parameters.latency, machine.scheduler),
});
