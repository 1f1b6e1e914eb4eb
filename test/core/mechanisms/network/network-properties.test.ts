import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CYCLE_CATEGORIES } from '@core/machine/cpu/cycle-categories';
import { buildC, buildPath } from '../../../support/guest';
import { observe, tree } from '../../../support/network';
import { referenceLatencies } from '../../../support/network-reference';

const shapes = fc
  .record({
    sizes: fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 4 }),
    rootPes: fc.nat(2),
  })
  .map((shape) => ({ ...shape, count: shape.sizes.reduce((a, b) => a + b, shape.rootPes) }))
  .filter(({ count }) => count >= 3);

const scripts = fc.array(
  fc.record({
    source: fc.nat(1000),
    offset: fc.nat(1000),
    words: fc.oneof(fc.nat(2), fc.nat(32)),
    delay: fc.oneof(fc.constant(0), fc.nat(12)),
  }),
  { minLength: 30, maxLength: 90, size: 'max' },
);

const cases = fc.record({
  shape: shapes,
  script: scripts,
  busWidth: fc.constantFrom(8, 8, 2, 16, 32),
  priority: fc.constantFrom('rotating', 'rotating', 'fixed'),
  queueDepth: fc.constantFrom(1, 2, 8),
});

function play(elf, duplex, { shape, script, busWidth, priority, queueDepth }, more = {}) {
  const { sizes, rootPes, count } = shape;
  const sends = script.map(({ source, offset, words, delay }, id) => ({
    source: source % count,
    target: (source + 1 + (offset % (count - 1))) % count,
    words,
    id,
    delay,
  }));
  const stdin = new Uint8Array(
    Int32Array.from([sends.length, ...sends.flatMap(Object.values)]).buffer,
  );
  const settings = { duplex, busWidth, priority };
  const system = tree(sizes, rootPes, settings, { queueDepth, memory: '512KiB' });
  return { sends, settings, run: observe({ system, elf, stdin, ...more }) };
}

describe.each(['full', 'half'])('random traffic on random trees, in %s duplex', (duplex) => {
  it('delivers every word once and in order, in the cycle that a register-level model does', async () => {
    const elf = await buildPath('test/programs/scripted-sends.c');
    const seen = { waitCycles: 0, suspensions: 0 };
    const property = fc.property(cases, (example) => {
      const { sends, settings, run } = play(elf, duplex, example);
      const { transfers, metrics } = run;
      expect(run).toMatchObject({ status: 'ok', exitCode: 0 });
      const byPair = (list) =>
        list
          .map(({ source, target, words, id }) => ({ source, target, words, id }))
          .sort((a, b) => a.source - b.source || a.target - b.target);
      expect(byPair(transfers)).toEqual(byPair(sends));

      const { sizes, rootPes } = example.shape;
      const latencies = transfers.map(({ latency }) => latency);
      expect(latencies).toEqual(referenceLatencies(sizes, rootPes, settings, transfers));

      const alone = transfers.map(
        (each) => referenceLatencies(sizes, rootPes, settings, [{ ...each, issuedAt: 0 }])[0],
      );
      const waited = latencies.reduce((sum, latency, index) => sum + latency - alone[index], 0);
      expect(metrics['network.waitCycles']).toBe(waited);
      for (const name of Object.keys(seen)) seen[name] += metrics[`network.${name}`];
    });
    fc.assert(property, { seed: 4, numRuns: 30, endOnFailure: true });
    expect(seen.waitCycles).toBeGreaterThan(10_000);
    expect(seen.suspensions > 100).toBe(duplex === 'half');
  });

  it('gives the same results in lockstep, and accounts for every cycle', async () => {
    const elf = await buildPath('test/programs/scripted-sends.c');
    const property = fc.property(cases, (example) => {
      const { run } = play(elf, duplex, example);
      expect(play(elf, duplex, example, { lockstep: true }).run).toEqual(run);
      for (let pe = 0; pe < example.shape.count; pe++) {
        const parts = CYCLE_CATEGORIES.map(({ name }) => run.metrics[`core${pe}.cycles.${name}`]);
        expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
        expect(parts.reduce((a, b) => a + b)).toBe(run.cycles);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 4, endOnFailure: true });
  });
});

// The first argument names a PE that sends one message, id 1, while all the others flood.
const FLOOD = `
  static int words[4];
  int main(int argc, char **argv) {
    int me = cw_pe_id(), victim = atoi(argv[1]), target = atoi(argv[2 + me]);
    while (cw_cycles() < (me == victim ? 4500 : 4000)) {}
    for (int i = 0; i < (me == victim ? 1 : 150); i++) cw_send(target, words, words, 4, me == victim);
  }`;

describe('a send amid floods', () => {
  /** How many sends the first flood to finish had completed when the victim's arrived. */
  function overtaken(elf, system, victim, targets) {
    const { transfers, status } = observe({ system, elf, args: [victim, ...targets].map(String) });
    expect(status).toBe('ok');
    const before = transfers.slice(
      0,
      transfers.findIndex(({ id }) => id === 1),
    );
    return Math.max(...targets.map((_, pe) => before.filter(({ source }) => source === pe).length));
  }

  it.each(['full', 'half'])('never starves in %s duplex', async (duplex) => {
    const elf = await buildC(FLOOD);
    const aims = fc.array(fc.oneof(fc.constantFrom('victim', 'its target'), fc.nat(100)), {
      minLength: 18,
      maxLength: 18,
    });
    const property = fc.property(shapes, fc.nat(100), fc.nat(100), aims, (shape, a, b, aim) => {
      const { sizes, rootPes, count } = shape;
      const victim = a % count;
      const target = (victim + 1 + (b % (count - 1))) % count;
      const targets = aim.slice(0, count).map((wish, pe) => {
        const wanted = { victim, 'its target': target }[wish] ?? wish % count;
        return pe === victim ? target : wanted === pe ? (pe + 1) % count : wanted;
      });
      expect(overtaken(elf, tree(sizes, rootPes, { duplex }), victim, targets)).toBeLessThan(150);
    });
    fc.assert(property, { seed: 6, numRuns: 30, endOnFailure: true });
  });

  it('gets out of a half-duplex PE that is itself flooded', async () => {
    const system = tree([4], 0, { duplex: 'half' });
    expect(overtaken(await buildC(FLOOD), system, 3, [3, 3, 3, 0])).toBeLessThan(10);
  });

  it('does starve under fixed priority', async () => {
    const system = tree([4], 0, { priority: 'fixed' });
    expect(overtaken(await buildC(FLOOD), system, 2, [3, 3, 3, 1])).toBe(150);
  });
});
