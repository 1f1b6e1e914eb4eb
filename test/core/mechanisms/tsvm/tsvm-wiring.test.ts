import { expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { SystemGraph } from '@core/machine/system/graph';
import { findProblems } from '@core/machine/system/validate';
import { template } from '../../../support/guest';

const problemsOf = (store, components, wires, removed = '') => {
  const system = template('tsvm', { store });
  const ends = wires.map((wire) => wire.split('>'));
  return findProblems(
    new SystemGraph(CATALOGUE, {
      ...system,
      components: [
        ...system.components,
        ...Object.entries(components).map(([id, type]) => ({ id, type, parameters: {} })),
      ],
      wires: [
        ...system.wires.filter(({ from }) => from !== removed),
        ...ends.map(([from, to]) => ({ from, to })),
      ],
    }),
  )
    .map(({ message }) => message)
    .join('\n');
};
const EXTRA = ['extra.data>bus.upper', 'extra.fetch>bus.upper'];
const CAM = 'cam.lower>bus.upper';

it.each([
  ['Wire it to an update bus', 'cache', {}, [], 'tsvm.updates'],
  ['l2 is not one', 'standalone', { l2: 'cache' }, ['tsvm.lower>l2.upper'], 'tsvm.lower'],
  ['l2 is neither', 'cache', { l2: 'cache' }, ['tsvm.lower>l2.upper'], 'tsvm.lower'],
  ['core does not reach', 'cache', { far: 'bus' }, ['tsvm.lower>far.upper'], 'tsvm.lower'],
  ['in tsvm already', 'cache', { cam: 'tcsm' }, [CAM, 'core.sync>cam.cores']],
  ['a TSVM cache of its own', 'cache', { extra: 'core' }, [...EXTRA, 'extra.sync>tsvm.cores']],
  ['extra has no TSVM cache or TCSMII', 'cache', { extra: 'core' }, EXTRA],
  [
    'shares no variables with cam',
    'cache',
    { extra: 'core', cam: 'tcsm' },
    [...EXTRA, CAM, 'extra.sync>cam.cores'],
  ],
])('says of wiring that cannot work: %s', (reason, store, components, wires, removed = '') => {
  expect(problemsOf(store, {}, [])).toBe('');
  expect(problemsOf(store, components, wires, removed)).toContain(reason);
});
