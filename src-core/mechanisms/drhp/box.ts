import { HardwareFault } from '../../compile/hardware/state-machine';
import type { Signal } from './engine';

/** The communication box: words that pass between planes, each slot full or empty. */
export class Box {
  readonly slots: ({ value: number; from: number } | undefined)[] = [];

  constructor(
    private readonly size: number,
    private readonly signal: Signal,
  ) {}

  isFull(slot: number): boolean {
    if (slot >= this.size)
      throw new HardwareFault(`the box has no slot ${slot | 0}; the last is ${this.size - 1}`);
    return this.slots[slot] !== undefined;
  }

  /** `from` is the physical plane. */
  put(slot: number, value: number, from: number): void {
    this.slots[slot] = { value, from };
    this.signal.raise();
  }

  take(slot: number): number {
    const { value } = this.slots[slot]!;
    this.slots[slot] = undefined;
    this.signal.raise();
    return value;
  }

  /** A plane's F/E bit. */
  holdsWordOf(plane: number): boolean {
    return this.slots.some((slot) => slot?.from === plane);
  }
}
