import type { Machine } from '../../machine/engine/machine';
import type { Metrics, MetricTable } from '../../machine/engine/metrics';
import type { Agent, Scheduler } from '../../machine/engine/scheduler';
import type { CoreLink } from './core-link';
import { StoreInstance } from './store-instance';
import type { Service } from './trace';
import type { Variable } from './variable';
import { VariableTables } from './variable-tables';

export interface UpdateBusSpec {
  cycles: number;
  secondWordCycles: number;
  interruptPeriod: number;
}

export const UPDATE_BUS_METRICS = {
  busWaitCycles: { unit: 'cycles', help: 'Time that requests queued for the update bus, summed' },
} as const satisfies MetricTable;

/** A cache on the update bus. `time` is when the transaction ends. */
export interface Snooper {
  /** Its turn has come. It may find that it no longer needs the bus. */
  granted(): void;
  /** Its copy of a variable, if it has one. */
  supply(tag: number): Variable | undefined;
  snoopUpdate(tag: number, variable: Variable, time: number): void;
  snoopReset(pattern: number, ignored: number, time: number): void;
}

/** Orders every change to a variable, and shows it to the caches. They are served in rotation. */
export class UpdateBus extends StoreInstance implements Agent {
  readonly tables: VariableTables = new VariableTables();
  private readonly caches: Snooper[] = [];
  private readonly arrivals: number[] = [];
  private lastServed: number = -1;
  private freeAt: number = 0;
  private waitCycles: number = 0;
  private readonly scheduler: Scheduler;
  private readonly id: number;

  constructor(
    private readonly spec: UpdateBusSpec,
    machine: Machine,
    name: string,
  ) {
    super(machine, spec.interruptPeriod, name);
    this.scheduler = machine.scheduler;
    this.id = this.scheduler.add(this);
  }

  /** Returns the cache's place on the bus. */
  connect(cache: Snooper): number {
    this.arrivals.push(Infinity);
    return this.caches.push(cache) - 1;
  }

  request(place: number, time: number): void {
    this.arrivals[place] = time;
    this.scheduler.wakeNoLaterThan(this.id, Math.max(time, this.freeAt));
  }

  act(): void {
    const { arrivals } = this;
    const { now } = this.scheduler;
    let place = this.lastServed;
    for (let step = 0; step < arrivals.length && this.freeAt <= now; step++) {
      place = (place + 1) % arrivals.length;
      if (arrivals[place] > now) continue;
      this.waitCycles += now - arrivals[place];
      arrivals[place] = Infinity;
      this.lastServed = place;
      this.caches[place].granted();
    }
    let earliest = Infinity;
    for (const arrival of arrivals) earliest = Math.min(earliest, arrival);
    this.scheduler.wake(this.id, Math.max(earliest, this.freeAt));
  }

  /** Starts a transaction for the cache that was granted, and returns when it ends. */
  occupy(by: CoreLink, service: Service, dataBytes: number): number {
    const cycles = this.spec.cycles + (dataBytes > 4 ? this.spec.secondWordCycles : 0);
    this.activity.usedBus(cycles);
    this.freeAt = this.scheduler.now + cycles;
    this.trace?.serves(by, service, this.scheduler.now, this.freeAt);
    return this.freeAt;
  }

  /** A copy from any cache. All copies are alike. */
  ask(tag: number): Variable | undefined {
    for (const cache of this.caches) {
      const copy = cache.supply(tag);
      if (copy) return copy;
    }
    return undefined;
  }

  update(tag: number, variable: Variable): void {
    for (const cache of this.caches) cache.snoopUpdate(tag, variable, this.freeAt);
  }

  reset(pattern: number, ignored: number): void {
    for (const cache of this.caches) cache.snoopReset(pattern, ignored, this.freeAt);
  }

  override readCounts(): Metrics {
    return { ...super.readCounts(), busWaitCycles: this.waitCycles };
  }

  override resetCounts(): void {
    super.resetCounts();
    this.waitCycles = 0;
  }
}
