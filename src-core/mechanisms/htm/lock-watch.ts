import type { Agent, Scheduler } from '../../machine/engine/scheduler';
import { blankContext, type Context, type Registers } from '../../machine/isa/registers';
import { Access, type MemoryRequest } from '../../machine/memory/request';

/** Far more than a C library spins before it sleeps on a lock. */
const SPINNING = 256;
/** The cycles between looks for an endless loop. */
const LOOK_PERIOD = 2048;

/**
 * Notices a transaction that spins on a lock or a flag, which isolation keeps from ever changing. It
 * either keeps trying words that its atomics fail to change, or reads one word in an endless loop.
 */
export class LockWatch implements Agent {
  /** When it was found to spin. */
  since: number | undefined = undefined;
  private readonly words: number[] = [];
  private tries: number = 0;
  private lastAddress: number = 0;
  private repeats: number = 0;
  private looping: boolean = false;
  /** Whether it is comparing each access with the one before. */
  private looking: boolean = false;
  private readonly earlier: Context = blankContext();
  private readonly id: number;

  /** `beginWatching` must bring every access here from then on, while it is not idle. */
  constructor(
    private readonly scheduler: Scheduler,
    private readonly beginWatching: () => void,
  ) {
    this.id = scheduler.add(this);
  }

  get isIdle(): boolean {
    return !this.looking && this.words.length === 0;
  }

  start(): void {
    this.looking = false;
    this.scheduler.wake(this.id, this.scheduler.now + LOOK_PERIOD);
  }

  stop(): void {
    this.looking = false;
    this.scheduler.cancel(this.id);
    this.reset();
  }

  act(): void {
    this.beginWatching();
    this.looking = true;
    this.repeats = 0;
  }

  /** A larger `allowance` takes more tries to be convinced. */
  accessing(address: number, atomic: boolean, now: number, allowance: number): void {
    if (this.words.includes(address)) {
      if (++this.tries >= SPINNING * allowance) this.since ??= now;
    } else if (atomic && this.words.length < SPINNING) {
      if (this.isIdle) this.beginWatching();
      this.words.push(address);
    }
  }

  /** A look lasts for as long as the transaction reads one word. */
  repeating(address: number, writes: boolean, registers: Registers, now: number): void {
    if (!this.looking) return;
    if (writes || (this.repeats > 0 && address !== this.lastAddress)) {
      // The loop has ended, so the flag is no longer waited for.
      if (this.looping) this.reset();
      this.start();
      return;
    }
    this.lastAddress = address;
    if (++this.repeats === SPINNING) registers.save(this.earlier);
    if (this.repeats !== SPINNING + 1 || !registers.matches(this.earlier)) return;
    this.looping = true;
    this.words.push(address);
    this.since ??= now;
  }

  /** Looks at the result of the atomic that the port has just made. */
  accessed({ access, buffer }: MemoryRequest): void {
    const result = buffer.getInt32(0, true);
    const changed =
      access === Access.Update
        ? result !== buffer.getInt32(4, true)
        : access === Access.StoreConditional && result === 0;
    if (changed) this.reset();
  }

  watches(block: number, size: number): boolean {
    return this.words.some((word) => (word & -size) === block);
  }

  reset(): void {
    this.since = undefined;
    this.looping = false;
    this.words.length = this.tries = this.repeats = 0;
  }
}
