import type { Agent, Scheduler } from '../engine/scheduler';
import { Interconnect, Reach } from './interconnect';
import { Traffic, type InterconnectTrace } from './interconnect-trace';
import type { MemoryLevel } from './level';
import type { MemoryRequest } from './request';
import { RequestQueue } from './request-queue';

export interface DirectorySpec {
  latency: number;
  networkLatency: number;
  transferCycles: number;
}

/**
 * A full-map directory behind a network with a fixed latency. It takes one request a cycle, oldest
 * first, and one transaction a line at a time.
 */
export class Directory extends Interconnect implements Agent {
  private readonly queue: RequestQueue = new RequestQueue();
  private readonly id: number;

  constructor(
    private readonly spec: DirectorySpec,
    scheduler: Scheduler,
    lower: MemoryLevel,
    trace?: InterconnectTrace,
  ) {
    super(scheduler, lower, ['directory'], false, trace);
    this.id = scheduler.add(this);
  }

  /** Time at the directory is kept one network hop early, so that a grant needs no correction. */
  request(request: MemoryRequest, time: number): void {
    this.queue.add(request, time);
    this.scheduler.wakeNoLaterThan(this.id, time);
  }

  withdraw(request: MemoryRequest): void {
    this.queue.remove(request);
  }

  waiting(): MemoryRequest[] {
    return [...this.queue].sort((one, other) => one.port.node - other.port.node);
  }

  act(): void {
    const { queue } = this;
    const { now } = this.scheduler;
    let oldest = queue.first;
    while (oldest !== undefined && this.readyAt(oldest) > now) oldest = oldest.nextInQueue;
    if (oldest !== undefined) {
      queue.remove(oldest);
      this.serve(oldest);
    }
    let next = Infinity;
    for (let each = queue.first; each !== undefined && each.arrival < next; each = each.nextInQueue)
      next = Math.min(next, this.readyAt(each));
    this.scheduler.wake(this.id, Math.max(next, now + 1));
  }

  protected override open(by: MemoryRequest, traffic: Traffic, address: number): void {
    super.open(by, traffic, address);
    if (traffic !== Traffic.WriteBack) this.trace?.enter(this.scheduler.now);
  }

  protected begin(by: MemoryRequest): void {
    by.time += this.spec.networkLatency + this.spec.latency;
    by.servedAt = by.time;
  }

  protected finish(
    by: MemoryRequest,
    traffic: Traffic,
    reach: Reach,
    _size: number,
    row: number,
  ): void {
    const { networkLatency, latency } = this.spec;
    if (traffic === Traffic.WriteBack) {
      // Nobody waits for a write-back: it travels beside the request that caused it.
      by.time -= networkLatency + latency;
      return;
    }
    by.time = Math.max(by.time, by.servedAt + this.cyclesToReach(reach)) + networkLatency;
    this.table.setBusyUntil(row, by.time);
    this.trace?.leave(by.time);
  }

  protected suspend(traffic: Traffic, row: number): void {
    if (traffic !== Traffic.WriteBack) this.table.suspend(row);
  }

  protected resume(traffic: Traffic, row: number): void {
    if (traffic === Traffic.WriteBack) return;
    this.table.resume(row);
    if (this.queue.first) this.scheduler.wakeNoLaterThan(this.id, this.table.busyUntil(row));
  }

  /** Other caches answer the requester directly, so they add one hop to the reply's. */
  private cyclesToReach(reach: Reach): number {
    if (reach === Reach.Nobody) return 0;
    return this.spec.networkLatency + (reach === Reach.Supplied ? this.spec.transferCycles : 0);
  }

  private readyAt({ arrival, address }: MemoryRequest): number {
    return Math.max(arrival, this.table.busyUntil(this.table.rowOf(address)));
  }
}
