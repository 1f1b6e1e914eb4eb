import type { Processor } from '../cpu/processor';
import type { Random } from '../engine/random';
import type { Thread } from './threads';

/** A thread that is back at a futex within so many instructions has only tried its lock again. */
const RETRY_INSTRUCTIONS = 200;
const LOSSES_TO_VARY = 4;

/** A core that makes fewer atomics than this between interrupts is not polling a lock. */
const ATOMICS_TO_INTERRUPT = 64;
/** Interrupts are this many times their longest length apart, so they take under 0.25% on average. */
const INTERRUPT_SPACING = 200;
const SHORTEST_LIMIT = 256;

interface Race {
  futex: number;
  /** The thread's instruction count at its last wait. */
  instructions: number;
  losses: number;
}

interface Timer {
  atomics: number;
  notBefore: number;
}

/**
 * With perfectly regular timing, threads that poll a lock can fall into a rhythm in which another
 * never gets it. A real kernel is irregular everywhere. This one is irregular only where threads
 * compete, so that other programs keep cycle counts that can be worked out by hand.
 */
export class Noise {
  private readonly races: WeakMap<Thread, Race> = new WeakMap();
  private readonly timers: Map<Processor, Timer> = new Map();

  constructor(private readonly random: Random) {}

  /** The thread asks to sleep on a futex. */
  waitsOn(thread: Thread, futex: number): void {
    const last = this.races.get(thread);
    const { instructions } = thread.clock.read();
    const lost = last?.futex === futex && instructions - last.instructions <= RETRY_INSTRUCTIONS;
    this.races.set(thread, { futex, instructions, losses: lost ? last.losses + 1 : 0 });
  }

  /** The time of the kernel's work for a thread. For one that keeps losing, `usual` is only the mean. */
  vary(thread: Thread, usual: number): number {
    const race = this.races.get(thread);
    if (!race || race.losses < LOSSES_TO_VARY) return usual;
    const stillRacing = thread.clock.read().instructions - race.instructions <= RETRY_INSTRUCTIONS;
    return stillRacing ? this.random.below(2 * usual + 1) : usual;
  }

  /**
   * The length of the timer interrupt that a core takes before an atomic, or 0. It can outlast
   * another thread's whole way from a futex to the lock.
   */
  interrupt(core: Processor, now: number): number {
    const { syscallCycles, switchCycles } = core.spec;
    const longest = Math.max(SHORTEST_LIMIT, 2 * (syscallCycles + switchCycles));
    let timer = this.timers.get(core);
    if (!timer) {
      timer = { atomics: 0, notBefore: now + INTERRUPT_SPACING * longest };
      this.timers.set(core, timer);
    }
    if (++timer.atomics < ATOMICS_TO_INTERRUPT || now < timer.notBefore) return 0;
    // The interrupt must not always meet the same atomic of a loop.
    if (this.random.below(ATOMICS_TO_INTERRUPT) > 0) return 0;
    timer.atomics = 0;
    timer.notBefore = now + INTERRUPT_SPACING * longest;
    return 1 + this.random.below(longest);
  }
}
