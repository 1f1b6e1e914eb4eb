import { lengthOf, type Span } from '../recording/recording';

export interface Tick {
  cycle: number;
  label: string;
}

/** Lays cycles along a width. The span's ends need not be whole cycles. */
export class Axis implements Span {
  readonly from: number;
  readonly to: number;
  /** The width of a cycle. */
  readonly scale: number;

  constructor(
    span: Span,
    readonly width: number,
  ) {
    this.from = span.from;
    this.to = span.to;
    this.scale = width / lengthOf(span);
  }

  x(cycle: number): number {
    return (cycle - this.from) * this.scale;
  }

  cycleAt(x: number): number {
    return this.from + x / this.scale;
  }

  /** Round cycles, with room for their labels. The last may have none. */
  ticks(): Tick[] {
    const room = 34 + 6.5 * Math.ceil(this.to).toLocaleString('en').length;
    const least = Math.max(1, room / this.scale);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = [1, 2, 5, 10].find((factor) => factor * power >= least)! * power;
    const ticks: Tick[] = [];
    for (
      let cycle = Math.max(0, Math.ceil(this.from / step)) * step;
      cycle < this.to;
      cycle += step
    )
      ticks.push({
        cycle,
        label: this.x(cycle) + room - 30 < this.width ? cycle.toLocaleString('en') : '',
      });
    return ticks;
  }
}
