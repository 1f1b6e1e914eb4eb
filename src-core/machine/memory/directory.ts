import type { Scheduler } from '../engine/scheduler';
import { Interconnect, NO_REQUEST, Reach } from './interconnect';
import type { InterconnectTrace } from './interconnect-trace';
import { WriteKind, type MemoryLevel, type Requester } from './level';

export interface DirectorySpec {
  latency: number;
  networkLatency: number;
  transferCycles: number;
}

/**
 * A full-map directory behind a network with a fixed latency. It takes one request a cycle, oldest
 * first, and one transaction a line at a time.
 */
export class Directory extends Interconnect {
  constructor(
    private readonly spec: DirectorySpec,
    scheduler: Scheduler,
    lower: MemoryLevel,
    trace?: InterconnectTrace,
  ) {
    super(scheduler, lower, ['directory'], false, trace);
  }

  /** Time at the directory is kept one network hop early, so that a grant needs no correction. */
  request(node: number, time: number): void {
    this.arrivals[node] = time;
    this.scheduler.wakeNoLaterThan(this.id, time);
  }

  act(): void {
    const { arrivals } = this;
    const { now } = this.scheduler;
    let oldest = -1;
    for (let node = 0; node < arrivals.length; node++) {
      if (this.readyAt(node) <= now && (oldest < 0 || arrivals[node] < arrivals[oldest]))
        oldest = node;
    }
    if (oldest >= 0) this.grant(oldest);
    let next = NO_REQUEST;
    for (let node = 0; node < arrivals.length; node++) next = Math.min(next, this.readyAt(node));
    this.scheduler.wake(this.id, Math.max(next, now + 1));
  }

  protected begin(by: Requester): void {
    by.time += this.spec.networkLatency + this.spec.latency;
  }

  protected finishRead(
    by: Requester,
    start: number,
    reach: Reach,
    _size: number,
    row: number,
  ): void {
    this.reply(by, Math.max(by.time, start + this.cyclesToReach(reach)), row);
  }

  protected finishWrite(
    by: Requester,
    kind: WriteKind,
    reach: Reach,
    _size: number,
    row: number,
  ): void {
    // Nobody waits for a write-back: it travels beside the request that caused it.
    if (kind === WriteKind.WriteBack) by.time -= this.spec.networkLatency + this.spec.latency;
    else this.reply(by, by.time + this.cyclesToReach(reach), row);
  }

  /** Other caches answer the requester directly, so they add one hop to the reply's. */
  private cyclesToReach(reach: Reach): number {
    if (reach === Reach.Nobody) return 0;
    return this.spec.networkLatency + (reach === Reach.Supplied ? this.spec.transferCycles : 0);
  }

  private reply(by: Requester, sentAt: number, row: number): void {
    by.time = sentAt + this.spec.networkLatency;
    this.table.setBusyUntil(row, by.time);
    this.trace?.occupy(this.scheduler.now, by.time);
  }

  private readyAt(node: number): number {
    const arrival = this.arrivals[node];
    if (arrival === NO_REQUEST) return arrival;
    return Math.max(arrival, this.table.busyUntil(this.table.rowOf(this.requesters[node].address)));
  }
}
