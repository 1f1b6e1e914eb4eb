import type { Actor, Lane } from '../engine/trace';
import type { Core } from './in-order/core';

/** Custom instructions are never compressed. */
const CUSTOM_BYTES = 4;

/** The custom instruction that a function unit is executing, which the core has retired already. */
export const customPcOf = (core: Core): number => (core.hart.pc - CUSTOM_BYTES) >>> 0;

export const actorOf = (core: Core): Actor => ({
  name: `Core ${core.number}`,
  isCore: true,
  get lane(): Lane | undefined {
    return core.lane;
  },
});

/** Has the interconnect know a core's requests by the core's name. */
export function introduce(core: Core): Core {
  core.port.actor = actorOf(core);
  return core;
}
