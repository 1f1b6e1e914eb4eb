import type { Agent, Scheduler } from '../engine/scheduler';

export const NO_REQUEST = Infinity;

export interface ArbitratedBus {
  /** It is the turn of a place. If that uses the bus, it moves the arbiter's `freeAt` on. */
  grant(place: number, waitCycles: number): void;
}

/** Grants a bus, whenever it is free, to the next waiting place after the one last served. */
export class RotatingArbiter implements Agent {
  /** The first cycle of the next grant. */
  freeAt: number = 0;
  lastServed: number = -1;
  /** When each place's request arrives or arrived. */
  private arrivals: Float64Array = new Float64Array(0);
  private waiting: number = 0;
  private suspensions: number = 0;
  private readonly id: number;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly bus: ArbitratedBus,
  ) {
    this.id = scheduler.add(this);
  }

  get suspended(): boolean {
    return this.suspensions > 0;
  }

  /** All places are added before the first request. */
  addPlace(): number {
    this.arrivals = new Float64Array(this.arrivals.length + 1).fill(NO_REQUEST);
    return this.arrivals.length - 1;
  }

  /** Replaces the place's request. `NO_REQUEST` withdraws it. */
  request(place: number, time: number): void {
    this.waiting += +(time !== NO_REQUEST) - +(this.arrivals[place] !== NO_REQUEST);
    this.arrivals[place] = time;
    this.scheduler.wakeNoLaterThan(this.id, Math.max(time, this.freeAt, this.scheduler.now));
  }

  /** Grants nothing until `resume`, by when `freeAt` is known. Calls nest. */
  suspend(): void {
    this.suspensions++;
  }

  resume(): void {
    this.suspensions--;
    this.sleep();
  }

  act(): void {
    const { arrivals } = this;
    const { now } = this.scheduler;
    let place = this.lastServed;
    for (let step = 0; step < arrivals.length && this.freeAt <= now && !this.suspended; step++) {
      place = place + 1 === arrivals.length ? 0 : place + 1;
      const arrival = arrivals[place];
      if (arrival > now) continue;
      arrivals[place] = NO_REQUEST;
      this.lastServed = place;
      this.waiting--;
      this.bus.grant(place, now - arrival);
    }
    this.sleep();
  }

  private sleep(): void {
    const { arrivals, scheduler } = this;
    if (this.waiting === 0 || this.suspended) {
      scheduler.cancel(this.id);
      return;
    }
    const freeAt = Math.max(this.freeAt, scheduler.now);
    let earliest = NO_REQUEST;
    for (let place = 0; place < arrivals.length && earliest > freeAt; place++) {
      if (arrivals[place] < earliest) earliest = arrivals[place];
    }
    scheduler.wake(this.id, Math.max(earliest, freeAt));
  }
}
