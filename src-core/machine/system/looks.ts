import type { Look } from '../../common/figure';
import { shadesOf } from '../../common/palette';
import { coreLane } from '../cpu/core-lane';
import { CYCLE_CATEGORIES } from '../cpu/cycle-categories';
import type { LaneState } from '../engine/trace';

/** Something that is counted, and looks the same wherever it is shown. */
export interface Category {
  /** The names of the metrics that count it. */
  metric: RegExp;
  look: Look;
}

/** How charts draw the states of a lane: in the colours of the timeline. */
export function looksOf<Name extends string>(
  states: Readonly<Record<Name, LaneState>>,
): Record<Name, Look> {
  const shades = shadesOf(Object.values(states));
  return Object.fromEntries(
    Object.keys(states).map((name, colour) => [name, { colour, shade: shades[colour] }]),
  ) as Record<Name, Look>;
}

/** For metrics that are named by a prefix, a dot and a key of `looks`. */
export function categoriesOf(prefix: RegExp, looks: Readonly<Record<string, Look>>): Category[] {
  return Object.entries(looks).map(([name, look]) => ({
    metric: new RegExp(`^(${prefix.source})\\.${name}$`),
    look,
  }));
}

export const CYCLE_LOOKS: Readonly<Record<string, Look>> = looksOf(
  Object.fromEntries(coreLane('', 0).states.map((state, at) => [CYCLE_CATEGORIES[at].name, state])),
);
