import { holds, isExact, lengthOf, type Recording, type Span } from '../recording/recording';

/** A part of the axis, and the recording that shows it best. */
export interface Piece extends Span {
  recording: Recording;
}

/** Whether it has every interval and every event. */
export const isComplete = (recording: Recording): boolean =>
  isExact(recording) &&
  Object.values(recording.events).every(({ listedUntil }) => listedUntil === recording.to);

/** Of complete recordings the longest is best, since it cuts the fewest intervals short. */
function byFineness(a: Recording, b: Recording): number {
  const rank = (recording: Recording): number => +isExact(recording) + +isComplete(recording);
  return rank(b) - rank(a) || (isComplete(a) ? -1 : 1) * (lengthOf(a) - lengthOf(b));
}

export function finestAt(recordings: readonly Recording[], cycle: number): Recording | undefined {
  return recordings.filter((recording) => holds(recording, cycle)).sort(byFineness)[0];
}

/** Covers as much of a span as the recordings of one run can, each part with the finest. */
export function piecesOf(recordings: readonly Recording[], span: Span): Piece[] {
  const inner = recordings.flatMap(({ from, to }) => [from, to]).filter((at) => holds(span, at));
  const edges = [...new Set([span.from, ...inner, span.to])].sort((a, b) => a - b);
  const pieces: Piece[] = [];
  edges.slice(1).forEach((to, index) => {
    const from = edges[index];
    const recording = finestAt(recordings, from);
    if (recording && pieces.at(-1)?.recording === recording) pieces.at(-1)!.to = to;
    else if (recording) pieces.push({ from, to, recording });
  });
  return pieces;
}

/** About how many intervals a span has. */
export function intervalsIn(recordings: readonly Recording[], span: Span): number {
  let sum = 0;
  for (const { from, to, recording } of piecesOf(recordings, span)) {
    const { changes, bucketWidth } = recording;
    const [first, last] = [from, to].map((cycle) => (cycle - recording.from) / bucketWidth);
    for (let bucket = Math.floor(first); bucket < last; bucket++)
      sum += changes[bucket] * (Math.min(last, bucket + 1) - Math.max(first, bucket));
  }
  return sum;
}
