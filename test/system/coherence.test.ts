import { SystemGraph } from '@core/system/graph';
import { simulate } from '@core/system/simulation';
import { findProblems } from '@core/system/validate';
import { readSources } from '@main/service/workloads';
import { expect, it } from 'vitest';
import { buildC, buildFiles, smp } from '../support/guest';
import { MECHANISMS, randomSystem } from '../support/random-system';

const SCALE = Number(process.env.COREWRIGHT_SYSTEMS ?? 1);
const FEATURES = { tsvm: 'v', tcsm: 'v', sprcp: 's', drhp: 'd' };
const REFUSED = {
  'htm specmem': /ordinary write-back data caches/,
  'tsvm tcsm': /keeps its synchronizing variables in tcsm already/,
};

const errorsOf = (system) =>
  findProblems(new SystemGraph(system)).filter(({ severity }) => severity === 'error');

async function testCoherence(mechanisms, wanted) {
  const sources = readSources(['test/programs/coherence/main.c']);
  const elf = await buildFiles(Object.fromEntries(sources.map(({ name, text }) => [name, text])));
  const features = `-${mechanisms.map((name) => FEATURES[name]).join('')}`;
  let tested = 0;
  for (let seed = 1; tested < wanted; seed++) {
    expect(seed, 'validation accepts some').toBeLessThan(100 * wanted);
    const system = randomSystem(seed, mechanisms);
    if (errorsOf(system).length > 0) continue;
    const htmCores = system.components
      .filter(({ type }) => type === 'htm-core')
      .reduce((sum, { parameters }) => sum + parameters.copies, 0);
    const args = [`${seed}`, `${htmCores}`, features];
    const input = { system, elf, seed, args, maxCycles: 100_000_000 };
    const result = simulate(input);
    expect(result.stdout + result.message, `seed ${seed}`).toBe('coherent\n');
    expect(simulate({ ...input, lockstep: true }), `seed ${seed}`).toEqual(result);
    tested++;
  }
}

it('keeps every kind of hierarchy coherent', () => testCoherence([], 30 * SCALE));

it.each(MECHANISMS)('keeps memory coherent with %s', (name) => testCoherence([name], 4 * SCALE));

const pairs = MECHANISMS.flatMap((first, index) =>
  MECHANISMS.slice(index + 1).map((second) => `${first} ${second}`),
);

const crowds = ['htm tsvm sprcp drhp', 'specmem tcsm sprcp drhp'];

it.each([...pairs.filter((pair) => !REFUSED[pair]), ...crowds])(
  'keeps memory coherent with %s',
  (names) => testCoherence(names.split(' '), 4 * SCALE),
);

it.each(Object.entries(REFUSED))('refuses %s', (pair, reason) => {
  for (let seed = 1; seed <= 20; seed++) {
    const messages = errorsOf(randomSystem(seed, pair.split(' '))).map(({ message }) => message);
    expect(messages.join('\n')).toMatch(reason);
  }
});

it('keeps what a shared cache holds when a smaller one under it replaces that', async () => {
  const elf = await buildC(`static volatile char bytes[128 << 10];
int main(void) {
  for (int pass = 0; pass < 3; pass++) {
    if (pass == 1) cw_roi_begin();
    for (int i = 0; i < sizeof bytes; i += 64) bytes[i];
  }
  cw_roi_end();
}`);
  const system = smp({ cores: 1 });
  system.components.push({ id: 'l3', type: 'cache', parameters: { size: '16KiB' } });
  system.wires.find(({ from }) => from === 'l2.lower').to = 'l3.upper';
  system.wires.push({ from: 'l3.lower', to: 'memory.upper' });
  // Two passes over 2,048 lines, which the L1 cannot hold and the L2 can.
  expect(simulate({ system, elf }).metrics).toMatchObject({
    'l2.hits': 4096,
    'l2.invalidations': 0,
  });
});
