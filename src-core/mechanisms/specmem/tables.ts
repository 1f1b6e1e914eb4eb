import { Protocol, type ProtocolTable, type Row, type Rule } from '../../machine/memory/protocol';
import { Do, Line, On } from './protocol';

const { I, S, E, M, US, UM, SM, XP, U, X } = Line;

const NAMES = { stateNames: Line, eventNames: On };

/** It is `writable` in no state, because no cache is above it. */
const FIRST_LEVEL = { ...NAMES, writable: [], fetched: { alone: E, shared: S, old: XP } };

/** What any loss does to a line that the speculation depends on. */
const unsafe = (after: Line): Row => ({
  [On.Replace]: [Do.RollBack, after],
  [On.RemoteWrite]: [Do.RollBack, after],
  [On.RemoteSpeculativeWrite]: [Do.RollBack, after],
  [On.Rollback]: after,
});

const clean = (expiring: Line): Row => ({
  [On.Replace]: I,
  [On.RemoteRead]: S,
  [On.RemoteWrite]: I,
  [On.RemoteSpeculativeWrite]: expiring,
});

const dirty = (expiring: Line): Row => ({
  [On.Replace]: [Do.Flush, I],
  [On.RemoteRead]: [Do.Flush, S],
  [On.RemoteWrite]: [Do.Flush, I],
  [On.RemoteSpeculativeWrite]: [Do.Flush, expiring],
});

/** What the variants share. They differ in the state of a speculatively written line. */
const firstLevel = (
  written: Line,
  readOfDirty: Rule,
  readAfterRollback: Line,
): ProtocolTable['rules'] => ({
  [I]: {
    [On.Read]: [Do.Fetch, E],
    [On.Write]: [Do.FetchExclusive, M],
    [On.SpeculativeRead]: [Do.Fetch, US],
    [On.SpeculativeWrite]: [Do.FetchExclusive, written],
  },
  [S]: {
    [On.Read]: S,
    [On.Write]: [Do.Upgrade, M],
    [On.SpeculativeRead]: US,
    [On.SpeculativeWrite]: [Do.Upgrade, written],
    ...clean(XP),
  },
  [E]: {
    [On.Read]: E,
    [On.Write]: M,
    [On.SpeculativeRead]: US,
    [On.SpeculativeWrite]: [Do.Claim, written],
    ...clean(XP),
  },
  [M]: {
    [On.Read]: M,
    [On.Write]: M,
    [On.SpeculativeRead]: readOfDirty,
    [On.SpeculativeWrite]: [Do.SaveAndClaim, written],
    ...dirty(XP),
  },
  [US]: {
    [On.SpeculativeRead]: US,
    [On.SpeculativeWrite]: [Do.Upgrade, written],
    [On.RemoteRead]: US,
    [On.Completion]: S,
    ...unsafe(readAfterRollback),
  },
  [written]: {
    [On.SpeculativeRead]: written,
    [On.SpeculativeWrite]: written,
    [On.RemoteRead]: [Do.Withhold, written],
    [On.Completion]: M,
    ...unsafe(I),
  },
  [XP]: {
    [On.Read]: XP,
    [On.Write]: [Do.FetchExclusive, M],
    [On.SpeculativeRead]: [Do.RollBack, I],
    [On.SpeculativeWrite]: [Do.RollBack, I],
    ...clean(XP),
    [On.RemoteRead]: XP,
    [On.Arrival]: I,
    [On.Completion]: I,
    [On.Rollback]: I,
  },
});

export const BASIC: Protocol = new Protocol({
  ...FIRST_LEVEL,
  dirty: [M],
  rules: firstLevel(UM, [Do.Save, US], I),
});

export const IMPROVED: Protocol = new Protocol({
  ...FIRST_LEVEL,
  dirty: [M, UM],
  rules: {
    ...firstLevel(SM, UM, S),
    [UM]: {
      [On.SpeculativeRead]: UM,
      [On.SpeculativeWrite]: [Do.SaveAndClaim, SM],
      [On.RemoteRead]: [Do.Flush, US],
      [On.Completion]: M,
      ...unsafe(M),
    },
  },
});

const ABSENT_FROM_L2: Row = {
  [On.Read]: [Do.Fetch, E],
  [On.Write]: [Do.FetchExclusive, M],
  [On.SpeculativeWrite]: [Do.FetchExclusive, U],
};

const OWNED: Row = { [On.Write]: M, [On.SpeculativeWrite]: U, [On.WriteBack]: M };

/** It has no event that comes to all lines, so ordinary memory can hold it. */
export const SECOND_LEVEL: Protocol = new Protocol({
  ...NAMES,
  dirty: [M, U],
  writable: [E, M, U],
  fetched: { alone: E, shared: S, old: X },
  rules: {
    [I]: ABSENT_FROM_L2,
    [S]: {
      [On.Read]: S,
      [On.Write]: [Do.Upgrade, M],
      [On.SpeculativeWrite]: [Do.Upgrade, U],
      ...clean(X),
    },
    [E]: { [On.Read]: E, ...OWNED, ...clean(X) },
    [M]: { [On.Read]: M, ...OWNED, ...dirty(X) },
    [U]: { [On.Read]: M, ...OWNED, ...dirty(X), [On.RemoteReadOfOld]: [Do.Flush, U] },
    [X]: { ...ABSENT_FROM_L2, ...clean(X), [On.RemoteRead]: X },
  },
});
