import type { Metrics } from '../engine/metrics';
import type { Scheduler } from '../engine/scheduler';
import { Interconnect, NO_REQUEST, Reach } from './interconnect';
import { Traffic, type InterconnectTrace } from './interconnect-trace';
import type { MemoryLevel, Requester, WriteKind } from './level';

export interface BusSpec {
  width: number;
  addressCycles: number;
  beatCycles: number;
  transferCycles: number;
  pipelined: boolean;
}

/** A snooping bus. The grant goes to the next waiting node after the one last served. */
export class Bus extends Interconnect {
  addressFreeAt: number = 0;
  dataFreeAt: number = 0;
  lastServed: number = -1;
  private waiting: number = 0;
  /** Cycles in use, some of which may lie ahead: those of the last intervals. */
  private busyCycles: number = 0;
  private readonly intervals: number[] = [];
  private intervalsEnd: number = 0;

  constructor(
    private readonly spec: BusSpec,
    scheduler: Scheduler,
    lower: MemoryLevel,
    metricPrefixes: readonly string[] = ['bus'],
    trace?: InterconnectTrace,
  ) {
    super(scheduler, lower, metricPrefixes, true, trace);
  }

  request(node: number, time: number): void {
    this.waiting += +(time !== NO_REQUEST) - +(this.arrivals[node] !== NO_REQUEST);
    this.arrivals[node] = time;
    this.scheduler.wakeNoLaterThan(this.id, Math.max(time, this.addressFreeAt));
  }

  act(): void {
    const { arrivals } = this;
    const { now } = this.scheduler;
    let node = this.lastServed;
    for (let step = 0; step < arrivals.length && this.addressFreeAt <= now; step++) {
      node = node + 1 === arrivals.length ? 0 : node + 1;
      if (arrivals[node] > now) continue;
      this.lastServed = node;
      this.waiting--;
      this.grant(node);
    }
    if (this.waiting === 0) {
      this.scheduler.cancel(this.id);
      return;
    }
    let earliest = NO_REQUEST;
    for (let other = 0; other < arrivals.length && earliest > this.addressFreeAt; other++) {
      if (arrivals[other] < earliest) earliest = arrivals[other];
    }
    this.scheduler.wake(this.id, Math.max(earliest, this.addressFreeAt));
  }

  /** Holds the bus for a device's own transaction, from `by.time` on. Call it when granted. */
  hold(by: Requester, cycles: number): void {
    const start = Math.max(by.time, this.addressFreeAt, this.dataFreeAt);
    by.time = this.addressFreeAt = this.dataFreeAt = start + cycles;
    this.counts.transactions++;
    this.trace?.begin(Traffic.Device, by, 0);
    this.occupy(start, by.time);
  }

  override readCounts(): Metrics {
    return { ...this.counts, busyCycles: this.busyCycles - this.busyAhead() };
  }

  override resetCounts(): void {
    super.resetCounts();
    this.busyCycles = this.busyAhead();
  }

  protected begin(by: Requester): void {
    const start = Math.max(by.time, this.addressFreeAt);
    by.time = start + this.spec.addressCycles;
    this.addressFreeAt = by.time;
  }

  protected finishRead(by: Requester, start: number, reach: Reach, size: number): void {
    if (reach === Reach.Supplied) by.time += this.spec.transferCycles;
    this.moveData(by, start, size);
  }

  protected finishWrite(by: Requester, _kind: WriteKind, reach: Reach, size: number): void {
    const start = by.time;
    // The owner of a dirty line puts it on the bus before the word is written.
    if (reach === Reach.Supplied)
      by.time += this.spec.transferCycles + this.cyclesFor(this.granule);
    this.moveData(by, start, size);
  }

  private cyclesFor(bytes: number): number {
    return Math.ceil(bytes / this.spec.width) * this.spec.beatCycles;
  }

  /** Ends a transaction whose address phase ended at `addressed`. */
  private moveData(by: Requester, addressed: number, size: number): void {
    if (!this.spec.pipelined) {
      by.time += this.cyclesFor(size);
      this.addressFreeAt = by.time;
      this.occupy(addressed - this.spec.addressCycles, by.time);
    } else if (size > 0) {
      const start = Math.max(by.time, this.dataFreeAt);
      by.time = start + this.cyclesFor(size);
      this.dataFreeAt = by.time;
      this.occupy(start, by.time);
    }
  }

  private occupy(from: number, to: number): void {
    const { intervals } = this;
    const { now } = this.scheduler;
    if (this.intervalsEnd === intervals.length) {
      this.intervalsEnd = 0;
      for (let index = 0; index < intervals.length; index += 2) {
        if (intervals[index + 1] > now) this.keep(intervals[index], intervals[index + 1]);
      }
    }
    this.keep(from, to);
    this.busyCycles += to - from;
    this.trace?.occupy(from, to);
  }

  private keep(from: number, to: number): void {
    this.intervals[this.intervalsEnd++] = from;
    this.intervals[this.intervalsEnd++] = to;
  }

  private busyAhead(): number {
    let cycles = 0;
    for (let index = 0; index < this.intervalsEnd; index += 2) {
      cycles += Math.max(
        0,
        this.intervals[index + 1] - Math.max(this.intervals[index], this.scheduler.now),
      );
    }
    return cycles;
  }
}
