import { coreLane } from '@core/cpu/core-lane';
import type { Activity } from '@core/debug/view/types';
import { stateColours } from '@core/trace/palette';
import { isDark } from '../shell/theme';

const { states } = coreLane('', 0);

/** The colour that the timeline gives it. */
export function colourOf({ label }: Activity): string {
  return stateColours(states, isDark.value)[states.findIndex((state) => state.label === label)];
}
