import { groupBy } from '../../common/collections';
import type { LaneState } from '../../machine/engine/trace';
import type { Recording } from '../recording/recording';

export interface Group {
  /** Unique among the runs on show. */
  key: string;
  /** Which of those runs it belongs to. */
  run: number;
  name: string;
  states: readonly LaneState[];
  /** The states that occur, for the legend. */
  occurring: number[];
  lanes: number[];
}

/** A heading, one lane, or the mean of a folded group's lanes. */
export interface Row {
  key: string;
  kind: 'heading' | 'lane' | 'mean';
  group: Group;
  label: string;
  /** None for a heading. */
  lanes: number[];
  top: number;
  height: number;
}

export interface RowHeights {
  heading(group: Group): number;
  lane: number;
  mean: number;
}

const COLLATOR = new Intl.Collator('en', { numeric: true });
const MOST_OPEN_LANES = 40;

/** Cores come first, then what belongs to a core. Lanes of one group that have different states make a group each. */
export function groupsOf(recordings: readonly Recording[]): Group[] {
  return recordings.flatMap(({ lanes }, run) => {
    const groups = new Map<string, Group>();
    lanes.forEach(({ group: name, states }, index) => {
      const kind = JSON.stringify([name, states.map(({ label }) => label)]);
      if (!groups.has(kind)) {
        const twins = [...groups.values()].filter((group) => group.name === name).length;
        const key = `${run}:${name}${twins > 0 ? `:${twins}` : ''}`;
        groups.set(kind, { key, run, name, states, occurring: [], lanes: [] });
      }
      groups.get(kind)!.lanes.push(index);
    });
    for (const group of groups.values()) {
      group.lanes.sort((a, b) => COLLATOR.compare(lanes[a].name, lanes[b].name));
      group.occurring = [...group.states.keys()].filter((state) =>
        group.lanes.some((lane) => lanes[lane].totals[state] > 0),
      );
    }
    const nearness = ({ lanes: [first] }: Group): number =>
      +lanes[first].isCore + +(lanes[first].core !== undefined);
    return [...groups.values()].sort((a, b) => nearness(b) - nearness(a));
  });
}

/** Groups in which nothing happens, then the largest until few lanes are open. Compared runs fold alike. */
export function foldedAtFirst(groups: readonly Group[]): string[] {
  const sizeOf = (some: readonly Group[]): number => some.flatMap(({ lanes }) => lanes).length;
  const isIdle = (twins: readonly Group[]): boolean =>
    twins.every(({ states, occurring }) =>
      occurring.every((state) => states[state].tone === 'idle'),
    );
  const candidates = [...groupBy(groups, ({ name }) => name).values()]
    .filter((twins) => sizeOf(twins) > twins.length)
    .reverse()
    .sort((a, b) => +isIdle(b) - +isIdle(a) || sizeOf(b) - sizeOf(a));
  const folded: Group[] = [];
  for (const twins of candidates)
    if (isIdle(twins) || sizeOf(groups) - sizeOf(folded) > MOST_OPEN_LANES) folded.push(...twins);
  return folded.map(({ key }) => key);
}

export function layOutRows(
  recordings: readonly Recording[],
  groups: readonly Group[],
  folded: readonly string[],
  heights: RowHeights,
): Row[] {
  const rows: Row[] = [];
  let top = 0;
  const add = (row: Omit<Row, 'top' | 'key'>, suffix: string): void => {
    rows.push({ ...row, key: `${row.group.key}/${suffix}`, top });
    top += row.height;
  };
  for (const group of groups) {
    const { name, lanes } = group;
    add({ kind: 'heading', group, label: name, lanes: [], height: heights.heading(group) }, '');
    if (folded.includes(group.key)) {
      const label = `Mean of ${lanes.length}`;
      add({ kind: 'mean', group, label, lanes, height: heights.mean }, 'mean');
      continue;
    }
    for (const lane of lanes) {
      const label = recordings[group.run].lanes[lane].name;
      add({ kind: 'lane', group, label, lanes: [lane], height: heights.lane }, String(lane));
    }
  }
  return rows;
}

export const heightOf = (rows: readonly Row[]): number =>
  rows.length > 0 ? rows.at(-1)!.top + rows.at(-1)!.height : 0;

/** For each run, the row that shows each of its lanes. */
export function rowsByLane(rows: readonly Row[]): Row[][] {
  const found: Row[][] = [];
  for (const row of rows) for (const lane of row.lanes) (found[row.group.run] ??= [])[lane] = row;
  return found;
}

/** The order of a group's states from the foot of a row upwards. Idle time is the room left on top. */
export function stackingOrder({ states }: Group): number[] {
  const isIdle = (state: number): number => +(states[state].tone === 'idle');
  return [...states.keys()].sort((a, b) => isIdle(a) - isIdle(b));
}
