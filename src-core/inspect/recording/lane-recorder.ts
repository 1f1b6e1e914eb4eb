import { firstIndex } from '../../machine/engine/sorted';
import type { Lane, LaneSpec, TraceEvent } from '../../machine/engine/trace';
import type { Recorder } from './recorder';
import { NONE, type Intervals, type RecordedLane } from './recording';

/** A lane that revises the past may take back this many of its latest intervals. */
const REVISABLE = 16_384;
const BATCH = 192;

/** Gathers one lane. An interval is counted only once no later call can replace it. */
export class LaneRecorder implements Lane {
  isCore: boolean = false;
  readonly marks: RecordedLane['marks'] = {};
  private readonly totals: number[];
  private readonly sums: (Float64Array | null)[];
  /** The open intervals. The first starts where the counted ones end. */
  private readonly cycles: number[] = [0];
  private readonly states: number[];
  private readonly pcs: number[] = [NONE];
  private readonly details: string[] = [''];
  private open: number = 1;
  private readonly keptOpen: number;
  private closeAt: number;
  private lastCommit: number = 0;
  private readonly kept: Record<keyof Intervals, number[]> = {
    starts: [],
    states: [],
    sites: [],
    texts: [],
  };

  constructor(
    private readonly recorder: Recorder,
    readonly spec: LaneSpec,
    readonly index: number,
  ) {
    this.keptOpen = spec.revises ? REVISABLE : 4;
    this.closeAt = this.keptOpen + BATCH;
    this.states = [spec.initial];
    this.totals = spec.states.map(() => 0);
    this.sums = spec.states.map(() => null);
  }

  enter(state: number, cycle: number, pc?: number, detail?: () => string): void {
    const { cycles, states, pcs, details } = this;
    const address = pc === undefined ? NONE : pc >>> 0;
    const text = detail && this.recorder.wantsDetail(cycle) ? detail() : '';
    let at = this.open;
    while (at > 0 && cycles[at - 1] >= cycle) at--;
    const last = at - 1;
    if (at > 0 && !detail && states[last] === state && pcs[last] === address && !details[last]) {
      this.open = at;
      return;
    }
    if (at > 0) cycles[at] = cycle;
    states[at] = state;
    pcs[at] = address;
    details[at] = text;
    this.open = at + 1;
    if (this.open >= this.closeAt) this.closePast();
  }

  event(event: TraceEvent): void {
    if (event.kind === 'commit') this.lastCommit = event.cycle;
    this.recorder.note(this, event);
  }

  /** Whether work from before this cycle may still turn out to be wasted. */
  isUndecided(before: number): boolean {
    const { spec, cycles, states, open, lastCommit } = this;
    if (!spec.revises || lastCommit >= before) return false;
    for (let at = 0; at < open && cycles[at] < before; at++) {
      const isSinceCommit = at === open - 1 || cycles[at + 1] > lastCommit;
      if (isSinceCommit && spec.states[states[at]].tone === 'speculative') return true;
    }
    return false;
  }

  /** Counts what is still open. Call it on every lane before taking any `result`. */
  close(): void {
    this.cycles[this.open] = Infinity;
    for (let at = 0; at < this.open; at++) this.count(at);
  }

  result(exactUntil: number | undefined): RecordedLane {
    return {
      ...this.spec,
      isCore: this.isCore,
      totals: this.totals,
      buckets: this.sums.map((sums) => sums && Float32Array.from(sums)),
      marks: this.marks,
      intervals: exactUntil === undefined ? undefined : this.intervalsBefore(exactUntil),
    };
  }

  private intervalsBefore(cycle: number): Intervals {
    const { starts, states, sites, texts } = this.kept;
    const length = firstIndex(starts.length, (index) => starts[index] >= cycle);
    const optional = (indexes: number[]): Int32Array | undefined =>
      indexes.some((index) => index !== NONE)
        ? new Int32Array(indexes).slice(0, length)
        : undefined;
    return {
      starts: new Float64Array(starts).slice(0, length),
      states: new Uint8Array(states).slice(0, length),
      sites: optional(sites),
      texts: optional(texts),
    };
  }

  private closePast(): void {
    const { cycles, states, pcs, details } = this;
    const now = this.recorder.now();
    let closed = 0;
    while (closed < this.open - this.keptOpen && cycles[closed + 1] <= now) this.count(closed++);
    this.open -= closed;
    for (let at = 0; at < this.open; at++) {
      cycles[at] = cycles[at + closed];
      states[at] = states[at + closed];
      pcs[at] = pcs[at + closed];
      details[at] = details[at + closed];
    }
    this.closeAt = 2 * this.open + BATCH;
  }

  private count(at: number): void {
    const { recorder, kept } = this;
    const { span, buckets } = recorder;
    const from = Math.max(this.cycles[at], span.from);
    const to = Math.min(this.cycles[at + 1], span.to);
    if (from >= to) return;
    const state = this.states[at];
    const site = recorder.sites.indexOf(this.spec.core, this.pcs[at]);
    this.totals[state] += to - from;
    buckets.spread((this.sums[state] ??= new Float64Array(buckets.count)), from, to);
    if (this.isCore && site !== NONE) recorder.sites.costs[site].cycles[state] += to - from;
    if (!recorder.admit(from)) return;
    kept.starts.push(from);
    kept.states.push(state);
    kept.sites.push(site);
    kept.texts.push(recorder.textIndex(this.details[at]));
  }
}
