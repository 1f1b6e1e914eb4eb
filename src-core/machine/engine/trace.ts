import type { EventKind, Toned } from '../../common/tones';

export interface LaneState extends Toned {
  label: string;
  /**
   * The metric that counts the cycles in this state, if one does, such as `core3.time.stall`. States
   * that name the same metric add up to it.
   */
  metric?: string;
}

export interface LaneSpec {
  /** Unique in a run, such as `Core 3` or `switch0 port 2`. */
  name: string;
  /** What kind of thing it shows, such as `Cores`. Lanes of a group are drawn together. */
  group: string;
  states: readonly LaneState[];
  /** The state from cycle 0 on. */
  initial: number;
  /** The number of the core or PE whose program its `pc`s are in. */
  core?: number;
  /** Whether `enter` may also go back in time, as when work turns out to have been wasted. */
  revises?: boolean;
}

/** A moment on a lane. With `to`, it is an arrow. */
export interface TraceEvent {
  kind: EventKind;
  cycle: number;
  text: string;
  /** The instruction that it happened to, or that caused it. */
  pc?: number;
  address?: number;
  to?: { lane: Lane; cycle: number; pc?: number };
}

/** Something that is in one state at a time. */
export interface Lane {
  /**
   * It is in `state` from `cycle` on. The cycle may lie ahead, and a call then replaces whatever
   * earlier calls said of that cycle and later ones. `detail` is called at once, or never.
   */
  enter(state: number, cycle: number, pc?: number, detail?: () => string): void;
  event(event: TraceEvent): void;
}

/** One that others name, and draw arrows to. */
export interface Actor {
  readonly name: string;
  readonly lane?: Lane | undefined;
  readonly isCore?: boolean;
}

/** Hears what components do, and changes nothing. Without one, components have no lanes. */
export interface Tracer {
  /** Called while a component is built, or started. */
  lane(spec: LaneSpec): Lane;
}

/** Running totals, from which the canvas is coloured. Each grows by about 1 a cycle at full use. */
export interface Use {
  node: number;
  /**
   * By `out` port: how much of the time its wires carry something. What a definition gives for an
   * `in` port is added to the ports wired to it.
   */
  ports: Record<string, number>;
}
