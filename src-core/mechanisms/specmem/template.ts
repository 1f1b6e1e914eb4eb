import type { ParameterTable } from '../../machine/engine/parameters';
import { smpTemplate } from '../../machine/system/smp-template';
import { makeSystem, type ComponentEntry } from '../../machine/system/system-file';
import type { Template } from '../../machine/system/template';
import {
  PTHREADS,
  speculativeBarrierComponent,
  speculativeCacheComponent,
  speculativeL2Component,
  VARIANT,
} from './components';

const KNOBS = {
  cores: smpTemplate.knobs.cores,
  variant: VARIANT,
  l2: { type: 'flag', label: 'L2', default: false, help: 'Gives each core a private 512 KiB L2.' },
  pthreads: PTHREADS,
} as const satisfies ParameterTable;

export const specMemTemplate: Template<typeof KNOBS> = {
  name: 'specmem',
  title: 'Speculation past barriers',
  help: 'Cores with specMEM caches on a bus, with the sizes and costs of Matsuo and others’ evaluation. The instruction caches, and a cache that supplies a line in the bus’s own time, are our assumptions.',
  knobs: KNOBS,
  build({ cores, variant, l2, pthreads }) {
    const dataPath: ComponentEntry[] = [
      { id: 'l1d', type: speculativeCacheComponent.type, parameters: { variant } },
      ...(l2 ? [{ id: 'l2', type: speculativeL2Component.type, parameters: {} }] : []),
      {
        id: 'bus',
        type: 'bus',
        parameters: { width: 32, addressCycles: 5, beatCycles: 0, transferCycles: 0 },
      },
      { id: 'memory', type: 'memory', parameters: { latency: 10 } },
    ];
    return makeSystem(
      `${cores} ${cores === 1 ? 'core' : 'cores'} with specMEM`,
      [
        { id: 'core', type: 'core', parameters: { copies: cores, model: 'ipc1' } },
        { id: 'l1i', type: 'cache', parameters: { size: '64KiB', line: 32 } },
        { id: 'barrier', type: speculativeBarrierComponent.type, parameters: { pthreads } },
        ...dataPath,
      ],
      [
        { from: 'core.fetch', to: 'l1i.upper' },
        { from: 'core.data', to: 'l1d.upper' },
        { from: 'core.sync', to: 'barrier.cores' },
        { from: 'l1i.lower', to: 'bus.upper' },
        ...dataPath
          .slice(1)
          .map(({ id }, index) => ({ from: `${dataPath[index].id}.lower`, to: `${id}.upper` })),
      ],
    );
  },
};
