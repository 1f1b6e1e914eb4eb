/** The first four are MESI's, with the values that `CacheLines` knows. */
export enum Line {
  I = 0,
  S = 1,
  E = 2,
  M = 3,
  /** In the L1: clean, and speculatively read. */
  US = 4,
  /** In the L1. Basic: speculatively written. Improved: dirty, and speculatively read. */
  UM = 5,
  /** In the improved L1: speculatively written. */
  SM = 6,
  /** In the L1: an old value, right only until the barrier. */
  XP = 7,
  /** In the L2: the L1 may have written the line speculatively. */
  U = 8,
  /** In the L2: the L1 may have the line as XP. */
  X = 9,
}

export enum On {
  Read,
  Write,
  SpeculativeRead,
  SpeculativeWrite,
  /** In the L2: dirty data comes down from the L1. */
  WriteBack,
  Replace,
  RemoteRead,
  /** In the L2: a remote read, while the L1 has speculatively written the line. */
  RemoteReadOfOld,
  RemoteWrite,
  RemoteSpeculativeWrite,
  /** The last three come to all lines of an L1 at once. */
  Arrival,
  Completion,
  Rollback,
}

export enum Do {
  Nothing,
  /** Whatever the table says, a line that another has too is not exclusive, and an old value expires. */
  Fetch,
  FetchExclusive,
  Upgrade,
  /** Hand the dirty line on. */
  Flush,
  /** Write the line back, so that its value survives a rollback. */
  Save,
  /** Tell the L2, if there is one, of a speculative write. */
  Claim,
  SaveAndClaim,
  /** Keep the new value, and tell the reader that what it gets is old. */
  Withhold,
  /** The speculation fails. A request from outside then meets the line's new state. */
  RollBack,
}

export interface Step {
  action: Do;
  to: Line;
}

/** For each state and event: the next state, with an action first if there is one. */
export type Rules = {
  readonly [From in Line]?: { readonly [Event in On]?: Line | readonly [Do, Line] };
};

const EVENTS = On.Rollback + 1;

/** A transition table, laid out for look-up. */
export class Table {
  private readonly steps: (Step | undefined)[] = new Array<undefined>((Line.X + 1) * EVENTS).fill(
    undefined,
  );

  constructor(rules: Rules) {
    for (const [from, row] of Object.entries(rules)) {
      for (const [event, rule] of Object.entries(row)) {
        const [action, to] = typeof rule === 'number' ? [Do.Nothing, rule] : rule;
        this.steps[Number(from) * EVENTS + Number(event)] = { action, to };
      }
    }
  }

  find(state: Line, event: On): Step | undefined {
    return this.steps[state * EVENTS + event];
  }

  step(state: Line, event: On): Step {
    const step = this.find(state, event);
    if (!step) throw new Error(`No transition from ${Line[state]} on ${On[event]}.`);
    return step;
  }
}

export const goesBelow = (action: Do): boolean => action >= Do.Fetch && action <= Do.Upgrade;
