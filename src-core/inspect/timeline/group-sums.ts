import type { EventKind } from '../../common/tones';
import type { RecordedLane, Recording } from '../recording/recording';

type Sums = Pick<RecordedLane, 'buckets' | 'marks'>;

const known = new WeakMap<Recording, WeakMap<number[], Sums>>();

function addTo(sums: Float32Array | null | undefined, part: Float32Array): Float32Array {
  if (!sums) return part.slice();
  for (let at = 0; at < part.length; at++) sums[at] += part[at];
  return sums;
}

/** The buckets of some lanes together. A folded group's are added up once, not in every frame. */
export function sumsOf(recording: Recording, lanes: number[]): Sums {
  if (lanes.length === 1) return recording.lanes[lanes[0]];
  const groups = known.get(recording) ?? new WeakMap<number[], Sums>();
  known.set(recording, groups);
  if (!groups.has(lanes)) {
    const sums: Sums = { buckets: recording.lanes[lanes[0]].states.map(() => null), marks: {} };
    for (const { buckets, marks } of lanes.map((lane) => recording.lanes[lane])) {
      for (const [state, cycles] of buckets.entries())
        if (cycles) sums.buckets[state] = addTo(sums.buckets[state], cycles);
      for (const kind of Object.keys(marks) as EventKind[])
        sums.marks[kind] = addTo(sums.marks[kind], marks[kind]!);
    }
    groups.set(lanes, sums);
  }
  return groups.get(lanes)!;
}
