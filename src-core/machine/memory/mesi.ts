export enum State {
  Invalid = 0,
  Shared = 1,
  Exclusive = 2,
  Modified = 3,
}

export enum LineEvent {
  Read = 0,
  Own = 1,
  /** A write that stays in this cache. It follows `Own`. */
  Write = 2,
  Evict = 3,
  RemoteRead = 4,
  RemoteWrite = 5,
}

export enum Action {
  None = 0,
  /** Get the line. It becomes Shared, whatever the table says, if another has it too. */
  Fetch = 1,
  FetchExclusive = 2,
  Upgrade = 3,
  /** Hand the dirty line on. */
  Flush = 4,
}

export type Transition = readonly [from: State, on: LineEvent, action: Action, to: State];

export const MESI: readonly Transition[] = [
  [State.Invalid, LineEvent.Read, Action.Fetch, State.Exclusive],
  [State.Invalid, LineEvent.Own, Action.FetchExclusive, State.Exclusive],

  [State.Shared, LineEvent.Read, Action.None, State.Shared],
  [State.Shared, LineEvent.Own, Action.Upgrade, State.Exclusive],
  [State.Shared, LineEvent.Evict, Action.None, State.Invalid],
  [State.Shared, LineEvent.RemoteRead, Action.None, State.Shared],
  [State.Shared, LineEvent.RemoteWrite, Action.None, State.Invalid],

  [State.Exclusive, LineEvent.Read, Action.None, State.Exclusive],
  [State.Exclusive, LineEvent.Own, Action.None, State.Exclusive],
  [State.Exclusive, LineEvent.Write, Action.None, State.Modified],
  [State.Exclusive, LineEvent.Evict, Action.None, State.Invalid],
  [State.Exclusive, LineEvent.RemoteRead, Action.None, State.Shared],
  [State.Exclusive, LineEvent.RemoteWrite, Action.None, State.Invalid],

  [State.Modified, LineEvent.Read, Action.None, State.Modified],
  [State.Modified, LineEvent.Own, Action.None, State.Modified],
  [State.Modified, LineEvent.Write, Action.None, State.Modified],
  [State.Modified, LineEvent.Evict, Action.Flush, State.Invalid],
  [State.Modified, LineEvent.RemoteRead, Action.Flush, State.Shared],
  [State.Modified, LineEvent.RemoteWrite, Action.Flush, State.Invalid],
];

const EVENTS = 8;
const UNDEFINED = -1;

/** A transition table, laid out for look-up. */
export class Protocol {
  private readonly actions: Int8Array = new Int8Array(EVENTS * EVENTS).fill(UNDEFINED);
  private readonly targets: Int8Array = new Int8Array(EVENTS * EVENTS);

  constructor(transitions: readonly Transition[]) {
    for (const [from, on, action, to] of transitions) {
      this.actions[from * EVENTS + on] = action;
      this.targets[from * EVENTS + on] = to;
    }
  }

  action(state: State, event: LineEvent): Action {
    const action = this.actions[state * EVENTS + event];
    if (action === UNDEFINED)
      throw new Error(`No transition from ${State[state]} on ${LineEvent[event]}.`);
    return action;
  }

  next(state: State, event: LineEvent): State {
    this.action(state, event);
    return this.targets[state * EVENTS + event];
  }
}
