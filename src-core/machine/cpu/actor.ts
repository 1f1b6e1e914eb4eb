import type { Actor, Lane } from '../engine/trace';
import type { Processor } from './processor';

/** Neither `ecall` nor a custom instruction is ever compressed. */
const UNCOMPRESSED_BYTES = 4;

/** The system call or custom instruction that is being served, which the core has retired already. */
export const retiredPcOf = (core: Processor): number =>
  (core.registers.pc - UNCOMPRESSED_BYTES) >>> 0;

export const actorOf = (core: Processor): Actor => ({
  name: `Core ${core.number}`,
  isCore: true,
  get lane(): Lane | undefined {
    return core.lane;
  },
});

/** Has the interconnect know a core's requests by the core's name. */
export function introduce(core: Processor): Processor {
  core.port.actor = actorOf(core);
  return core;
}
