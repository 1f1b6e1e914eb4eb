import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { Random } from '@core/machine/engine/random';
import { configure } from '@core/machine/system/settings';
import { makeSystem } from '@core/machine/system/system-file';
import { clusters, tree } from '../../../support/network';
import { lacks } from '../../../support/tools';
import { EFFORT, expectAgreement, generate } from '../../../support/verilog';

const missing = lacks('iverilog', 'iverilog');
const EXAMPLE = { 'main.c': readFileSync('resources/verilog/example.c', 'utf8') };
const RING = {
  'main.c': `#include <corewright.h>
    int out, in;
    int main(void) { out = cw_pe_id() + 1; cw_send(out % cw_pe_count(), &out, &in, 1, 0); cw_wait(0); return in; }`,
};

const agree = async (system, files, options) =>
  expectAgreement(system, await generate(system, files, options));

/** `sends` are `[source, target, words, delay, habits]`. */
function play(system, sends) {
  const script = sends.map((send) => `{${send.join()}}`).join();
  const files = { 'main.c': readFileSync('test/programs/hardware-traffic.c', 'utf8') };
  return agree(system, files, { flags: `-O2 -DSCRIPT=${script}` });
}

describe.skipIf(missing).each(['full', 'half'])(
  'Icarus and the simulator, in %s duplex',
  (duplex) => {
    const twoClusters = (more = {}) => clusters({ clusters: 2, pesPerCluster: 2, duplex, ...more });

    it('end a parallel matrix product with the same memories, in the same cycle', async () => {
      const run = await agree(twoClusters(), EXAMPLE);
      expect(run).toMatchObject({ status: 'ok', exitCodes: [0, 0, 0, 0], processStatus: 0 });
      const indices = [0, 1, 2, 3, 4, 5];
      const entry = (i, j) =>
        indices.reduce((sum, k) => sum + (7 * i - k) * (k * j + 40), 0) % 1009;
      const product = indices.flatMap((i) => indices.map((j) => entry(i, j)));
      expect(run.memories[0].map((word) => parseInt(word, 16) | 0).join()).toContain(
        product.join(),
      );
    });

    it('take the published cycles on an empty network', async () => {
      const sends = [
        [0, 1, 0],
        [0, 1, 12],
        [0, 2, 1],
        [0, 3, 12],
        [0, 4, 5],
      ].map((send) => [...send, 0, 1]);
      const { transfers } = await play(twoClusters({ rootPes: 1 }), sends);
      expect(transfers.map(({ latency, words }) => latency - 4 * words)).toEqual([
        22, 22, 24, 24, 23,
      ]);
    });

    it('take the same cycles when all send to all', async () => {
      const pes = [0, 1, 2, 3];
      const sends = pes.flatMap((from) =>
        [1, 2, 3].map((step) => [from, (from + step) % 4, 8, 0, 0]),
      );
      const { switchWait, exitCodes, suspensions } = await play(twoClusters(), sends);
      expect(exitCodes).toEqual([0, 0, 0, 0]);
      expect(switchWait).toBeGreaterThan(0);
      expect(suspensions > 0).toBe(duplex === 'half');
    });
  },
);

describe.skipIf(missing)('Icarus and the simulator', () => {
  const SETTINGS = [
    ...[1, 4, 8, 16, 32].map((busWidth) => ({ duplex: 'full', busWidth })),
    ...[2, 8, 8, 16, 32].map((busWidth) => ({ duplex: 'half', busWidth })),
    ...[4, 32].map((busWidth) => ({ duplex: 'half', busWidth, avoidance: false })),
  ];

  it.each(Array.from({ length: SETTINGS.length * EFFORT }, (_, seed) => seed))(
    'agree on random tree and traffic %i',
    async (seed) => {
      const random = new Random(seed, 'verilog');
      const below = (bound) => random.below(bound);
      const settings = {
        ...SETTINGS[seed % SETTINGS.length],
        priority: below(3) ? 'rotating' : 'fixed',
      };
      const sizes = [2 + below(2), ...Array.from({ length: below(3) }, () => 1 + below(2))];
      const rootPes = sizes.length === 1 ? 1 + below(2) : below(2);
      const count = sizes.reduce((a, b) => a + b, rootPes);
      const sends = Array.from({ length: settings.busWidth < 4 ? 16 : 36 }, () => {
        const source = below(count);
        const pair = [source, (source + 1 + below(count - 1)) % count];
        // Without avoidance, sends that all go one way run for longer before they deadlock.
        if (settings.avoidance === false && below(8)) pair.sort((a, b) => a - b);
        return [
          ...pair,
          below(2) ? below(3) : below(13),
          below(2) * below(6),
          below(2) ? 2 : below(8),
        ];
      });
      const system = tree(sizes, rootPes, settings, { queueDepth: [1, 2, 3, 8][below(4)] });
      const run = await play(system, sends);
      expect(run.transfers.length).toBeGreaterThanOrEqual(
        settings.avoidance === false ? 0 : sends.length,
      );
      expect(run.exitCodes.filter((code) => code !== 0)).toEqual([]);
    },
  );

  it('both deadlock on a half-duplex ring, unless that is avoided', async () => {
    const ring = (avoidance) => agree(tree([2, 2], 0, { duplex: 'half', avoidance }), RING);
    expect(await ring(false)).toMatchObject({
      status: 'deadlock',
      transfers: [],
      processStatus: 1,
    });
    expect(await ring(true)).toMatchObject({ status: 'ok', exitCodes: [4, 1, 2, 3] });
  });

  it('agree on the cycle from which a second arrival is lost in the first', async () => {
    // Each even PE flags its neighbour twice. Each odd PE begins its two waits a cycle later than the last.
    const source = `.globl main; main:
      .insn r 0x2b, 3, 0, a0, zero, zero
      andi t0, a0, 1; bnez t0, 1f
      addi a0, a0, 1; li a3, 0; li a4, 0; li a1, 0; li a2, 0
      .rept 2; .insn r 0x2b, 0, 0, zero, zero, zero; .endr
      li a0, 0; ret
      1: andi t0, a0, -2; slli t0, t0, 1; la t1, 2f; sub t1, t1, t0; jr t1
      .rept 8; nop; .endr
      2: .rept 30; nop; .endr
      .rept 2; .insn r 0x2b, 2, 0, zero, zero, zero; .endr
      ret`;
    const { status, exitCodes } = await agree(tree([16], 0), { 'main.s': source });
    const inTime = exitCodes.filter((code) => code !== 0);
    expect(status).toBe('deadlock');
    expect(inTime).toContain(1);
    expect(inTime).not.toContain(15);
  });

  it('agree on which crossing sends jam the uplinks without avoidance', async () => {
    // In the nth pair of clusters, one send goes each way, the second n cycles after the first.
    const source = `.globl main; main:
      .insn r 0x2b, 3, 0, a0, zero, zero
      andi t0, a0, 1; bnez t0, 2f
      andi t0, a0, 2; snez t0, t0; andi t1, a0, -4; mul t0, t0, t1
      xori a0, a0, 3; li a1, 0; li a2, 0; li a3, 0; li a4, 0
      la t1, 1f; sub t1, t1, t0; jr t1
      .rept 4; nop; .endr
      1: .insn r 0x2b, 0, 0, zero, zero, zero
      2: li a0, 0; ret`;
    const system = tree(new Array(10).fill(2), 0, { duplex: 'half', avoidance: false });
    const { status, transfers } = await agree(system, { 'main.s': source });
    expect(status).toBe('deadlock');
    // The first takes two cycles to reach the other leaf, where a request from the root wins a tie.
    expect(new Set(transfers.map(({ source }) => source >> 2))).toEqual(new Set([2, 3, 4]));
  });

  const loneLeaf = makeSystem(
    'One cluster',
    [
      { id: 'leaf', type: 'leaf-switch', parameters: {} },
      { id: 'pe', type: 'pe', parameters: { copies: 3 } },
    ],
    [{ from: 'pe.up', to: 'leaf.down' }],
  );
  const withEmptyLeaf = (settings) => {
    const { components, wires } = tree([1, 1], 1, settings);
    const kept = (text) => !text.startsWith('on-leaf0');
    return makeSystem(
      'Gap',
      components.filter(({ id }) => kept(id)),
      wires.filter(({ from }) => kept(from)),
    );
  };

  it.each([
    ['a leaf with no root', loneLeaf],
    ['a leaf with no PEs', withEmptyLeaf({})],
    ['a half-duplex leaf with no PEs', withEmptyLeaf({ duplex: 'half' })],
    ['a full leaf and a full root', tree([16], 15, { duplex: 'half' })],
  ])('agree on %s', async (_name, system) => {
    const { status, exitCodes } = await agree(system, RING);
    expect(status).toBe('ok');
    expect(exitCodes).toEqual(exitCodes.map((_, pe) => pe || exitCodes.length));
  });

  it('agree when a PE has a program of its own', async () => {
    const system = configure(CATALOGUE, clusters({ clusters: 1, pesPerCluster: 2 }), {
      'pe1.program': 'worker.c',
    });
    const folder = await generate(system, {
      'main.c': '#include <corewright.h>\nint main(void) { cw_wait(9); return 3; }',
      'worker.c':
        '#include <corewright.h>\nvolatile int big[3000]; int main(void) { big[2999] = 1; cw_send(0, 0, 0, 0, 9); return 5; }',
    });
    const worker = { name: 'worker.c', bytes: readFileSync(join(folder, 'pe1.elf')) };
    const { exitCodes, memories } = expectAgreement(system, folder, [worker]);
    expect(exitCodes).toEqual([3, 5]);
    expect(memories.map(({ length }) => length)).toEqual([1024, 4096]);
  });
});
