import type { Lane, LaneSpec, Tracer } from './trace';

interface Interval {
  state: number;
  from: number;
  pc: number | undefined;
}

/** A lane for work whose worth is known only later. */
export class RevisableLane {
  readonly lane: Lane;
  /** All that may yet be revised. */
  private readonly open: Interval[];

  constructor(tracer: Tracer, spec: LaneSpec) {
    this.lane = tracer.lane({ ...spec, revises: true });
    this.open = [{ state: spec.initial, from: 0, pc: undefined }];
  }

  enter(state: number, from: number, pc?: number): void {
    const { open } = this;
    while (open.length > 0 && open[open.length - 1].from >= from) open.pop();
    open.push({ state, from, pc });
    this.lane.enter(state, from, pc);
  }

  /** The cycles in state `was`, from cycle `since` on, turn out to have been in state `is`. */
  revise(was: number, is: number, since: number, pc?: number): void {
    const { open } = this;
    let first = open.length;
    for (let index = open.length - 1; index >= 0; index--) {
      if (open[index].state === was) first = index;
      if (open[index].from <= since) break;
    }
    // The interval that `since` lies in keeps its beginning.
    const later = open.slice(first);
    for (const interval of later) {
      if (interval.from < since) this.enter(is, since, pc);
      else this.enter(interval.state === was ? is : interval.state, interval.from, interval.pc);
    }
  }

  /** Nothing before the present state will be revised. */
  confirm(): void {
    this.open.splice(0, this.open.length - 1);
  }
}
