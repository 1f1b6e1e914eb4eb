import { expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { SystemGraph } from '@core/machine/system/graph';
import { neighbourOf, possibleWires } from '@core/machine/system/navigation';
import { makeSystem } from '@core/machine/system/system-file';

const at = (id, type, x, y) => ({ id, type, parameters: {}, position: { x, y } });
const system = makeSystem(
  'System',
  [at('core', 'core', 0, 0), at('l1d', 'cache', 150, 100), at('memory', 'memory', 0, 300)],
  [{ from: 'core.data', to: 'l1d.upper' }],
);

it.each([
  [undefined, 0, 1, 'core'],
  [undefined, 0, -1, 'memory'],
  ['core', 0, 1, 'memory'],
  ['core', 1, 0, 'l1d'],
  ['l1d', -1, 0, 'core'],
  ['core', 0, -1, undefined],
])('from %s, a step of (%i, %i) leads to %s', (from, x, y, to) => {
  expect(neighbourOf(system, from, { x, y })).toBe(to);
});

it('offers the wires that a component can take, in both directions', () => {
  const offered = (id) =>
    possibleWires(new SystemGraph(CATALOGUE, system), id).map(({ from, to }) => `${from} ${to}`);
  expect(offered('memory')).toEqual(['core.fetch memory.upper', 'l1d.lower memory.upper']);
  expect(offered('core')).not.toContain('core.data memory.upper');
  expect(offered('of-unknown-type')).toEqual([]);
});
