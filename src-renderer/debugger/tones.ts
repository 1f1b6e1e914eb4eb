import { stateColours } from '@core/common/palette';
import type { Activity } from '@core/inspect/debugger/protocol/answers';
import { coreLane } from '@core/machine/cpu/core-lane';
import { isDark } from '../page/theme';

const { states } = coreLane('', 0);

/** The colour that the timeline gives it. */
export function colourOf({ label }: Activity): string {
  return stateColours(states, isDark.value)[states.findIndex((state) => state.label === label)];
}
