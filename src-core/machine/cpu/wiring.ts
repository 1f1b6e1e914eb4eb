import type { PrivateLevel } from '../memory/level';
import type { FunctionUnit } from './function-unit';

/** What a core's ports lead to. */
export interface CoreWiring {
  data: PrivateLevel;
  /** Without it, instructions cost nothing to fetch. */
  fetch: PrivateLevel | undefined;
  units: readonly FunctionUnit[];
}
