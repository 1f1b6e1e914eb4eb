import { Scheduler, type Agent } from '../../machine/engine/scheduler';

/**
 * Clocks the switches and I/O ports while any has work, before the cores in each cycle. They have a
 * scheduler of their own, which keeps the cores' scheduler small.
 */
export class NetworkClock implements Agent {
  readonly parts: Scheduler = new Scheduler();
  private readonly id: number;

  constructor(private readonly scheduler: Scheduler) {
    this.id = scheduler.add(this);
  }

  /** Wakes a part on behalf of a core. */
  wake(part: number, time: number): void {
    this.parts.now = this.scheduler.now;
    this.parts.wakeNoLaterThan(part, time);
    this.scheduler.wakeNoLaterThan(this.id, time);
  }

  act(): void {
    const next = this.scheduler.now + 1;
    this.parts.runUntil(next);
    if (!this.parts.idle) this.scheduler.wake(this.id, next);
  }
}
