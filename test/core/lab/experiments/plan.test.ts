import { describe, expect, it } from 'vitest';
import { compilerFlags, makeProgram } from '@core/common/program';
import { experimentSchema } from '@core/lab/documents/experiment';
import { planExperiment } from '@core/lab/experiments/plan';
import { parseValues } from '@core/lab/experiments/values';
import { smp } from '../../../support/guest';

describe('values', () => {
  it.each([
    ['1..32 x2', '1 2 4 8 16 32'],
    ['1..4', '1 2 3 4'],
    ['0..100 +40', '0 40 80'],
    ['0..0.3 step 0.1', '0 0.1 0.2 0.3'],
    ['0, 4KiB..64KiB x4', '0 4KiB 16KiB 64KiB'],
    ['512k..2 MB *2', '512KiB 1MiB 2MiB'],
    ['１．．８　×２、３', '1 2 4 8 3'],
    ['lru, fifo, lru,', 'lru fifo'],
    ['"a,b", ../x', 'a,b ../x'],
  ])('%s', (text, expected) => {
    expect(parseValues(text).join(' ')).toBe(expected);
  });

  it.each([
    ['8..1', 'ends before it starts'],
    ['0..8 x2', 'never reach'],
    ['1..8 x1', 'never reach'],
    ['1..many', 'not a range'],
    ['1..1e9', 'more than 100000'],
    ['1,000', 'thousands separator'],
    [' ', 'no values'],
  ])('refuses %s', (text, reason) => {
    expect(() => parseValues(text)).toThrow(reason);
  });
});

describe('a plan', () => {
  const documents = [
    { id: 's', kind: 'system', name: 'Mine', body: smp() },
    {
      id: 'p',
      kind: 'program',
      name: 'prog',
      body: makeProgram([{ name: 'a.c', text: '' }], { arguments: "1 'two words' -n 5" }),
    },
  ];
  const plan = (more) =>
    planExperiment(
      experimentSchema.parse({ systems: [{ template: 'smp' }], programs: ['p'], ...more }),
      documents,
    );

  it('crosses systems, axes and seeds, and marks the points that cannot run', () => {
    const points = plan({
      systems: [{ template: 'smp', settings: { cores: 2 } }, { document: 's' }],
      axes: [
        { name: 'l1d.size', values: '4k, 4096, 3KiB' },
        { name: 'l1d.ways', values: '1, 3' },
      ],
      seeds: '1..3',
    });
    expect(points).toHaveLength(2 * 2 * 2 * 3);
    expect([
      ...new Set(points.filter((point) => point.snapshot).map(({ label }) => label)),
    ]).toEqual(['l1d.size=4KiB, l1d.ways=1', 'l1d.size=3KiB, l1d.ways=3']);
    expect(points[0].snapshot.system.components[0].parameters.copies).toBe(2);
    expect(points.at(-1).coordinates).toEqual({
      system: 'Mine',
      program: 'prog',
      'l1d.size': '3KiB',
      'l1d.ways': '3',
      seed: '3',
    });
  });

  it('varies arguments and macros, and lets one axis follow another', () => {
    const [, { snapshot, coordinates }] = plan({
      axes: [
        { name: 'cores', values: '2, 8' },
        { kind: 'argument', name: '1', values: '=cores' },
        { kind: 'argument', name: '-n', values: '9' },
        { kind: 'define', name: 'TEXT', values: '"a b; $(c)"' },
      ],
    });
    expect(snapshot.program.arguments).toBe("8 'two words' -n 9");
    expect(compilerFlags(snapshot.program.flags).at(-1)).toBe('-DTEXT=a b; $(c)');
    expect(Object.keys(coordinates)).toEqual(['system', 'program', 'cores', '-n', 'TEXT', 'seed']);
  });

  it.each([
    [{ programs: ['gone'] }, 'has been deleted'],
    [{ axes: [{ name: 'cores', values: '=nothing' }] }, 'no axis "nothing"'],
    [{ axes: [{ name: 'cores', values: '1', label: 'seed' }] }, 'is taken'],
    [{ axes: [{ name: 'memory.latency', values: '1..1000' }], seeds: '1..1000' }, '1,000,000 runs'],
    [{ seeds: '-1' }, 'A seed must be'],
  ])('refuses %j', (more, reason) => {
    expect(() => plan(more)).toThrow(reason);
  });
});

it('takes an axis with a thousand values written out', () => {
  const values = Array.from({ length: 1000 }, (_, at) => 10_000 + at).join(', ');
  const axes = [{ name: 'memory.latency', values }];
  const experiment = experimentSchema.parse({ systems: [], programs: [], axes });
  expect(parseValues(experiment.axes[0].values)).toHaveLength(1000);
});
