import { shallowRef, type ShallowRef } from 'vue';
import { holds, lengthOf, type Span } from '@core/inspect/recording/recording';

const FEWEST_CYCLES = 6;

/** The cycles on show, which stay within a whole. */
export class Viewport {
  readonly span: ShallowRef<Span>;

  constructor(readonly whole: Span) {
    this.span = shallowRef(whole);
  }

  get length(): number {
    return lengthOf(this.span.value);
  }

  get middle(): number {
    return this.span.value.from + this.length / 2;
  }

  /** The whole cycles that are at least partly on show. */
  get cycles(): Span {
    const { from, to } = this.span.value;
    return { from: Math.floor(from), to: Math.min(Math.ceil(to), this.whole.to) };
  }

  show(span: Span): void {
    const length = this.allowed(lengthOf(span));
    const wanted = (span.from + span.to - length) / 2;
    const from = Math.max(this.whole.from, Math.min(wanted, this.whole.to - length));
    this.span.value = { from, to: from + length };
  }

  /** The cycle `about` stays where it is. */
  zoom(factor: number, about: number): void {
    const length = this.allowed(this.length / factor);
    const from = about - ((about - this.span.value.from) * length) / this.length;
    this.show({ from, to: from + length });
  }

  pan(cycles: number): void {
    const { from, to } = this.span.value;
    this.show({ from: from + cycles, to: to + cycles });
  }

  reveal(cycle: number): void {
    const { from, to } = this.span.value;
    const margin = this.length / 25;
    if (!holds({ from: from + margin, to: to - margin }, cycle + 0.5))
      this.pan(cycle + 0.5 - this.middle);
  }

  private allowed(length: number): number {
    return Math.min(Math.max(length, FEWEST_CYCLES), lengthOf(this.whole));
  }
}
