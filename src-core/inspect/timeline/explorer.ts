import type { EventKind } from '../../common/tones';
import {
  bucketAt,
  bucketSpan,
  firstFrom,
  holds,
  isExact,
  lengthOf,
  type RecordedEvent,
  type Recording,
  type Span,
} from '../recording/recording';
import { finestAt, intervalsIn, isComplete, piecesOf } from './coverage';

/** Gives nothing if it was cancelled. */
export type RecordSpan = (span: Span) => Promise<Recording | undefined>;

export interface FoundEvent {
  event: RecordedEvent;
  /** The one whose sites it refers to. */
  recording: Recording;
}

const KEPT_WINDOWS = 6;
/** A window with this many intervals comes quickly, and leaves room to move about. */
const EASY_INTERVALS = 150_000;
const MOST_INTERVALS = 900_000;
const WIDEST_BUCKET = 2.5;

/** Its place among the events of its kind in its cycle, which is the same in every recording. */
function rankOf({ event, recording }: FoundEvent): number {
  const { listed } = recording.events[event.kind];
  const first = firstFrom(listed, event.cycle);
  return listed.indexOf(event, first) - first;
}

/** One run's overview and a few windows into it. It decides what to record next. */
export class Explorer {
  recordings: readonly Recording[];

  constructor(readonly overview: Recording) {
    this.recordings = [overview];
  }

  add(recording: Recording): void {
    this.recordings = [
      this.overview,
      ...this.recordings.slice(1).slice(1 - KEPT_WINDOWS),
      recording,
    ];
  }

  /** The span to record so that a view of this many pixels shows more, if there is one. */
  wantedFor(view: Span, pixels: number): Span | undefined {
    const shown = this.grown(view, 0);
    if (lengthOf(shown) <= 0) return undefined;
    const wanted = this.windowAround(shown);
    const fits = intervalsIn(this.recordings, wanted) <= MOST_INTERVALS;
    const isCoarse = ({ bucketWidth }: Recording): boolean =>
      (bucketWidth * pixels) / lengthOf(view) > WIDEST_BUCKET;
    const gains = (recording: Recording): boolean =>
      !isComplete(recording) &&
      lengthOf(wanted) < 0.7 * lengthOf(recording) &&
      (fits || isCoarse(recording));
    return piecesOf(this.recordings, shown).some(({ recording }) => gains(recording))
      ? wanted
      : undefined;
  }

  /** A recording that has the intervals around a cycle. */
  async exactAt(cycle: number, record: RecordSpan): Promise<Recording | undefined> {
    for (let known; (known = finestAt(this.recordings, cycle));) {
      if (isExact(known)) return known;
      const wanted = this.windowAround({ from: cycle, to: cycle + 1 });
      const isNarrower = lengthOf(wanted) < lengthOf(known);
      if (
        !(await this.fetch(isNarrower ? wanted : bucketSpan(known, bucketAt(known, cycle)), record))
      )
        break;
    }
    return undefined;
  }

  /** The event after or before another, or else the nearest from a cycle on. */
  async findEvent(
    kind: EventKind,
    start: FoundEvent | number,
    direction: 1 | -1,
    record: RecordSpan,
  ): Promise<FoundEvent | undefined> {
    const outside = direction > 0 ? -1 : Infinity;
    let cycle = typeof start === 'number' ? start : start.event.cycle;
    let rank = typeof start === 'number' ? outside : rankOf(start);
    const skipPast = ({ from, to }: Span): void => {
      [cycle, rank] = [direction > 0 ? to : from - 1, outside];
    };
    while (holds(this.overview, cycle)) {
      const listedSpan = ({ from, events }: Recording): Span => ({
        from,
        to: events[kind].listedUntil,
      });
      const listing = this.recordings.find((recording) => holds(listedSpan(recording), cycle));
      if (listing) {
        const { listed } = listing.events[kind];
        const first = firstFrom(listed, cycle);
        const past = firstFrom(listed, cycle + 1);
        const event =
          listed[
            direction > 0 ? Math.min(first + rank + 1, past) : Math.min(first + rank, past) - 1
          ];
        if (event && holds(listedSpan(listing), event.cycle)) return { event, recording: listing };
        skipPast(listedSpan(listing));
        continue;
      }
      // Beyond the lists, the counts say which buckets are worth recording.
      const [shortest] = this.recordings
        .filter((recording) => holds(recording, cycle))
        .sort((a, b) => lengthOf(a) - lengthOf(b));
      const bucket = bucketAt(shortest, cycle);
      const span = bucketSpan(shortest, bucket);
      const hasAny = shortest.lanes.some(({ marks }) => marks[kind]?.[bucket]);
      if (!hasAny || lengthOf(shortest) === 1) skipPast(span);
      else if (!(await this.fetch(span, record))) break;
    }
    return undefined;
  }

  private async fetch(span: Span, record: RecordSpan): Promise<boolean> {
    const recording = await record(span);
    if (recording) this.add(recording);
    return recording !== undefined;
  }

  private grown({ from, to }: Span, by: number): Span {
    return {
      from: Math.max(this.overview.from, Math.floor(from - by)),
      to: Math.min(this.overview.to, Math.ceil(to + by)),
    };
  }

  private windowAround(span: Span): Span {
    const length = lengthOf(span);
    const estimate = (margin: number): number =>
      intervalsIn(this.recordings, this.grown(span, margin));
    let margin = length / 16;
    if (estimate(margin) > MOST_INTERVALS) return this.grown(span, length / 2);
    while (
      margin < lengthOf(this.overview) &&
      estimate(2 * margin) <= (margin < length / 2 ? MOST_INTERVALS : EASY_INTERVALS)
    )
      margin *= 2;
    return this.grown(span, margin);
  }
}
