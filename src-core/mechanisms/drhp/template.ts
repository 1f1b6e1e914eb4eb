import type { ParameterTable } from '../../machine/engine/parameters';
import { makeSystem } from '../../machine/system/system-file';
import type { Template } from '../../machine/system/template';
import { DRHP_PARAMETERS } from './parameters';

const { planes, schedule, bandwidth } = DRHP_PARAMETERS;
const KNOBS = { planes, schedule, bandwidth } as const satisfies ParameterTable;

/** The caches are sized as a 486's, and the bus has the cycles of the same group's 486 multiprocessor. */
const L1 = { size: '8KiB', line: 16 };

export const drhpTemplate: Template<typeof KNOBS> = {
  name: 'drhp',
  title: 'Reconfigurable planes',
  help: 'A core with write-through caches and a DRHP on one bus. With one plane it is the 486RCP.',
  knobs: KNOBS,
  build: (knobs) =>
    makeSystem(
      `A core with ${knobs.planes} ${knobs.planes === 1 ? 'plane' : 'planes'}`,
      [
        { id: 'core', type: 'core', parameters: {} },
        { id: 'l1i', type: 'cache', parameters: { ...L1 } },
        { id: 'l1d', type: 'cache', parameters: { ...L1, write: 'write-through' } },
        { id: 'drhp', type: 'drhp', parameters: { ...knobs } },
        { id: 'bus', type: 'bus', parameters: { width: 4, addressCycles: 1, beatCycles: 3 } },
        { id: 'memory', type: 'memory', parameters: { latency: 0, jitter: 0 } },
      ],
      [
        { from: 'core.fetch', to: 'l1i.upper' },
        { from: 'core.data', to: 'l1d.upper' },
        { from: 'core.sync', to: 'drhp.cores' },
        ...['l1i', 'l1d', 'drhp'].map((id) => ({ from: `${id}.lower`, to: 'bus.upper' })),
        { from: 'bus.lower', to: 'memory.upper' },
      ],
    ),
};
