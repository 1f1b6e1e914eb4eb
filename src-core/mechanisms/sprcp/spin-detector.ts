import { LR_COUNT } from './isa';

export interface LsuSpin {
  first: number;
  last: number;
  period: number;
  onMailbox: boolean;
}

/** Notices a loop of the LSU that changes nothing, and so can only be waiting. */
export class SpinDetector {
  /** The loop that the LSU waits in, until it leaves it or does something. */
  spin: LsuSpin | undefined = undefined;
  private readonly before: Uint32Array = new Uint32Array(LR_COUNT);
  private branch: number = -1;
  private time: number = 0;
  private hadEffect: boolean = true;
  private disturbed: boolean = false;
  private polled: boolean = false;

  noteMailboxRead(): void {
    this.polled = true;
  }

  /** What the loop reads may have changed. */
  noteDisturbance(): void {
    this.disturbed = true;
  }

  noteEffect(): void {
    this.hadEffect = true;
    this.spin = undefined;
  }

  notePc(pc: number): void {
    if (this.spin && (pc < this.spin.first || pc > this.spin.last)) this.noteEffect();
  }

  skip(cycles: number): void {
    this.time += cycles;
  }

  /** Takes note of a branch backwards. Returns whether every further round will be the same. */
  repeats(from: number, to: number, time: number, registers: Uint32Array): boolean {
    const same = this.branch === from && registers.every((value, at) => value === this.before[at]);
    const waits = same && !this.hadEffect;
    const repeats = waits && !this.disturbed;
    const period = time - this.time;
    this.spin = waits ? { first: to, last: from, period, onMailbox: this.polled } : undefined;
    this.before.set(registers);
    this.branch = from;
    this.time = time;
    this.hadEffect = this.disturbed = this.polled = false;
    return repeats;
  }
}
