import { lengthOf, type Span } from './recording';

/** A span cut into buckets of a whole number of cycles. */
export class Buckets {
  readonly width: number;
  readonly count: number;

  constructor(
    private readonly span: Span,
    most: number,
  ) {
    this.width = Math.max(1, Math.ceil(lengthOf(span) / most));
    this.count = Math.ceil(lengthOf(span) / this.width);
  }

  at(cycle: number): number {
    return Math.floor((cycle - this.span.from) / this.width);
  }

  /** Adds these cycles, which lie in the span, to the buckets that they fall in. */
  spread(sums: Float64Array, from: number, to: number): void {
    let bucket = this.at(from);
    let edge = this.span.from + (bucket + 1) * this.width;
    for (; edge < to; edge += this.width) {
      sums[bucket++] += edge - from;
      from = edge;
    }
    sums[bucket] += to - from;
  }
}
