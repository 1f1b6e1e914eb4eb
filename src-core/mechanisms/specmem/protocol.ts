import { Action, LineEvent } from '../../machine/memory/protocol';

/** The first four are MESI's. */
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

/** In the order of the manual's rows. To own a line is to write it: there is no event between. */
export enum On {
  Read = LineEvent.Read,
  Write = LineEvent.Write,
  SpeculativeRead = LineEvent.FirstOwn,
  SpeculativeWrite = LineEvent.FirstOwn + 1,
  WriteBack = LineEvent.WriteBack,
  Replace = LineEvent.Replace,
  RemoteRead = LineEvent.RemoteRead,
  /** In the L2: a remote read, while the L1 has speculatively written the line. */
  RemoteReadOfOld = LineEvent.FirstOwn + 2,
  RemoteWrite = LineEvent.RemoteWrite,
  RemoteSpeculativeWrite = LineEvent.FirstOwn + 3,
  /** The last three come to all lines of an L1 at once. */
  Arrival = LineEvent.FirstOwn + 4,
  Completion = LineEvent.FirstOwn + 5,
  Rollback = LineEvent.FirstOwn + 6,
}

export enum Do {
  Nothing = Action.Nothing,
  Fetch = Action.Fetch,
  FetchExclusive = Action.FetchExclusive,
  Upgrade = Action.Upgrade,
  Flush = Action.Flush,
  /** Write the line back, so that its value survives a rollback. */
  Save = Action.FirstOwn,
  /** Tell the L2, if there is one, of a speculative write. */
  Claim = Action.FirstOwn + 1,
  SaveAndClaim = Action.FirstOwn + 2,
  /** Keep the new value, and tell the reader that what it gets is old. */
  Withhold = Action.FirstOwn + 3,
  /** The speculation fails. A request from outside then meets the line's new state. */
  RollBack = Action.FirstOwn + 4,
}
