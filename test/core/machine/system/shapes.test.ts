import { expect, it } from 'vitest';
import { makeSystem } from '@core/machine/system/system-file';
import { buildPath, smp } from '../../../support/guest';
import { simulate } from '../../../support/simulation';

const TYPES = { c: 'core', k: 'cache', b: 'bus', d: 'directory', m: 'memory' };

/** Wires are `from>to`, and a name's first letter gives its type. */
function drawn(text, parameters = {}) {
  const wires = text.split(' ').map((wire) => wire.split('>'));
  const ids = [...new Set(wires.flat().map((end) => end.split('.')[0]))];
  return makeSystem(
    'drawn',
    ids.map((id) => ({ id, type: TYPES[id[0]], parameters: parameters[id] ?? {} })),
    wires.map(([from, to]) => ({
      from: from.includes('.') ? from : `${from}.lower`,
      to: `${to}.upper`,
    })),
  );
}

const run = async (system, lockstep) =>
  simulate({
    system,
    elf: await buildPath('resources/workloads/matmul.c'),
    args: ['12', '3'],
    lockstep,
  });

it.each([
  ['a core on memory alone', 'c.data>m c.fetch>m'],
  ['a cache and no bus', 'c.data>k c.fetch>k2 k>m k2>m'],
  ['a unified L1', 'c.data>k c.fetch>k k>b b>m', { c: { copies: 3 }, k: { size: 512 } }],
  [
    'three private levels and two shared',
    'c.data>k1 k1>k2 c.fetch>k2 k2>k3 k3>d d>k4 k4>k5 k5>m',
    {
      c: { copies: 3 },
      k1: { size: 256, line: 16 },
      k2: { size: 512, line: 32 },
      k5: { line: 256 },
    },
  ],
  [
    'unlike cores',
    'c1.data>k k>b c2.data>b c2.fetch>b b>m',
    { c1: { copies: 2 }, c2: { model: 'ipc1' } },
  ],
])('runs %s', async (_name, wires, parameters) => {
  const result = await run(drawn(wires, parameters));
  expect(result).toMatchObject({ status: 'ok', stdout: expect.stringContaining('is correct') });
  expect(await run(drawn(wires, parameters), true)).toEqual(result);
});

it('gives the same result for cores drawn one by one as for copies', async () => {
  const single = [0, 1, 2]
    .map((n) => `c${n}.data>kd${n} c${n}.fetch>ki${n} kd${n}>b ki${n}>b`)
    .join(' ');
  const copies = smp({ cores: 3, l2: 'none' });
  copies.components = copies.components.filter(({ id }) => id !== 'barrier');
  copies.wires = copies.wires.filter(({ from }) => from !== 'core.sync');
  expect(await run(drawn(`${single} b>m`))).toEqual(await run(copies));
});
