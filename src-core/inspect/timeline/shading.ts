import {
  bucketAt,
  intervalAt,
  isExact,
  NONE,
  type RecordedLane,
  type Recording,
} from '../recording/recording';
import type { Axis } from './axis';
import type { Piece } from './coverage';
import { sumsOf } from './group-sums';
import type { Row } from './rows';

/** An interval that is wide enough to be told from its neighbours. */
export interface Block {
  left: number;
  right: number;
  state: number;
  /** The most that could be written on it, and less. */
  labels: string[];
}

const NARROWEST_BLOCK = 5;
const NARROWEST_LABEL = 24;

/**
 * Works out what share of each column of a row is spent in each state. The work depends on the
 * width: intervals are read only where buckets would be wider than a column.
 */
export class Shader {
  /** The share of `state` in `column` is at `state * columns + column`. */
  shares: Float32Array = new Float32Array(0);
  readonly columns: number;

  /** A unit of the axis is a column. */
  constructor(private readonly axis: Axis) {
    this.columns = Math.ceil(axis.width);
  }

  shade(row: Row, pieces: readonly Piece[]): void {
    const size = row.group.states.length * this.columns;
    if (this.shares.length < size) this.shares = new Float32Array(size);
    else this.shares.fill(0, 0, size);
    for (const piece of pieces) {
      const { recording } = piece;
      // A mean would have to read the intervals of all its lanes, so it takes wider buckets.
      const widest = row.lanes.length > 1 ? 3 : 1;
      if (isExact(recording) && recording.bucketWidth * this.axis.scale > widest)
        for (const lane of row.lanes) this.addIntervals(piece, lane, 1 / row.lanes.length);
      else this.addBuckets(piece, row.lanes);
    }
  }

  private addIntervals({ from, to, recording }: Piece, lane: number, weight: number): void {
    const intervals = recording.lanes[lane].intervals!;
    const { starts, states } = intervals;
    let left = this.edge(from);
    for (let at = intervalAt(intervals, from); at < starts.length && starts[at] < to; at++) {
      const right = this.edge(at + 1 < starts.length && starts[at + 1] < to ? starts[at + 1] : to);
      this.add(states[at] * this.columns, left, right, weight);
      left = right;
    }
  }

  private addBuckets({ from, to, recording }: Piece, lanes: number[]): void {
    const { bucketWidth } = recording;
    sumsOf(recording, lanes).buckets.forEach((sums, state) => {
      if (!sums) return;
      let bucket = bucketAt(recording, from);
      for (let start = recording.from + bucket * bucketWidth; start < to; start += bucketWidth) {
        const cycles = sums[bucket++];
        if (cycles === 0) continue;
        const end = Math.min(start + bucketWidth, recording.to);
        const left = this.edge(Math.max(start, from));
        const right = this.edge(Math.min(end, to));
        this.add(state * this.columns, left, right, cycles / (end - start) / lanes.length);
      }
    });
  }

  /** Once a cycle fills a column, edges are sharp. */
  private edge(cycle: number): number {
    const x = Math.min(this.axis.x(cycle), this.columns);
    return this.axis.scale >= 1 ? Math.round(x) : x;
  }

  private add(offset: number, left: number, right: number, weight: number): void {
    const { shares } = this;
    let column = Math.floor(left);
    for (; column + 1 < right; left = ++column)
      shares[offset + column] += (column + 1 - left) * weight;
    if (right > left) shares[offset + column] += (right - left) * weight;
  }
}

function labelsOf(recording: Recording, lane: RecordedLane, at: number): string[] {
  const { states, sites, texts } = lane.intervals!;
  const { label, tone } = lane.states[states[at]];
  if (tone === 'idle') return [];
  const text = recording.texts[texts?.[at] ?? NONE];
  if (text) return [`${label}: ${text}`, label];
  const instruction = recording.sites[sites?.[at] ?? NONE]?.instruction;
  const isIssue = lane.isCore && tone === 'busy';
  return instruction && isIssue ? [instruction, instruction.split(' ')[0]] : [label];
}

export function blocksOf(row: Row, pieces: readonly Piece[], axis: Axis): Block[] {
  const blocks: Block[] = [];
  const shortest = NARROWEST_BLOCK / axis.scale;
  for (const { from, to, recording } of row.kind === 'lane' ? pieces : []) {
    if (!isExact(recording)) continue;
    const lane = recording.lanes[row.lanes[0]];
    const intervals = lane.intervals!;
    const { starts, states } = intervals;
    // A wide interval must hold one of these cycles, so the many narrow ones are never read.
    for (let cycle = from; cycle < to;) {
      const at = intervalAt(intervals, cycle);
      const end = Math.min(starts[at + 1] ?? to, to);
      const [left, right] = [axis.x(Math.max(starts[at], from)), axis.x(end)];
      if (right - left >= NARROWEST_BLOCK) {
        const labels = right - left >= NARROWEST_LABEL ? labelsOf(recording, lane, at) : [];
        blocks.push({ left, right, state: states[at], labels });
      }
      cycle = axis.scale >= NARROWEST_BLOCK ? end : Math.max(end, cycle + shortest);
    }
  }
  return blocks;
}
