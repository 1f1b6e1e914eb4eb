import { describe, expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { CYCLE_CATEGORIES } from '@core/machine/cpu/cycle-categories';
import { Simulation } from '@core/machine/system/simulation';
import { buildC, buildPath, runC, smp } from '../../../support/guest';
import { simulate } from '../../../support/simulation';

const INCREMENTS = `
  static int total;
  static void work(int id, int count, void *arg) {
    cw_barrier();
    for (int i = 0; i < 100; i++) {
      int value, failed;
      __asm__ volatile("1: lr.w %0, (%2); addi %0, %0, 1; sc.w %1, %0, (%2); bnez %1, 1b"
                       : "=&r"(value), "=&r"(failed) : "r"(&total) : "memory");
    }
  }
  int main(void) { cw_parallel(work, 0); printf("%d", total); }`;

// Cores spin on a flag, or compute out of registers, while the region begins and ends.
const RELAY = `
  static volatile int baton, sink;
  static void *work(void *own) {
    int id = (intptr_t)own;
    for (int lap = 0; lap < 3; lap++) {
      while (baton != lap * 4 + id) {}
      if (baton == 1) cw_roi_begin();
      if (baton == 10) cw_roi_end();
      unsigned x = id + 7;
      for (int i = 0; i < 300 + 37 * id; i++) x = x * x / (i + 3) + 11;
      baton++;
      for (int i = 0; i < 200; i++) x = x * x / (i + 3) + 11;
      sink = x;
    }
    return 0;
  }
  int main(void) {
    pthread_t threads[4];
    for (intptr_t id = 1; id < 4; id++) pthread_create(&threads[id], 0, work, (void *)id);
    work(0);
    for (int id = 1; id < 4; id++) pthread_join(threads[id], 0);
    printf("%llu", cw_cycles());
  }`;

describe('LR/SC', () => {
  it.each([
    {},
    { interconnect: 'directory' },
    { 'bus.pipelined': true, l2: 'private' },
    { 'l1d.write': 'write-through' },
    { 'l1d.size': 0, interconnect: 'directory' },
  ])('sixteen cores reach the right total with %o', async (settings) => {
    expect(await runC(INCREMENTS, { cores: 16, ...settings })).toMatchObject({
      status: 'ok',
      stdout: '1600',
    });
  });

  it.each(['bus', 'directory'])('so do 64 on a %s', async (interconnect) => {
    expect((await runC(INCREMENTS, { cores: 64, interconnect })).stdout).toBe('6400');
  });
});

describe.each([
  ['a relay of spinning cores', () => buildC(RELAY), [], { cores: 4 }],
  [
    'the relay on slow L1s',
    () => buildC(RELAY),
    [],
    { cores: 4, 'l1d.latency': 3, 'l1i.latency': 2, interconnect: 'directory' },
  ],
  ['the relay in time slices', () => buildC(RELAY), [], { cores: 3, 'core.timeSlice': 7001 }],
  ['the relay unoptimized', () => buildC(RELAY, '-O0'), [], { cores: 2, 'core.timeSlice': 9000 }],
  [
    'all of pthreads',
    () => buildPath('test/programs/threads.c'),
    [],
    { cores: 4, 'core.timeSlice': 5000, l1Size: '1KiB' },
  ],
  [
    'matrix multiply',
    () => buildPath('resources/workloads/matmul.c'),
    ['20'],
    { cores: 5, 'l1d.replacement': 'plru', l1Size: '1KiB' },
  ],
  [
    'false sharing',
    () => buildPath('resources/workloads/false-sharing.c'),
    ['4', '300'],
    { cores: 8, l2: 'private' },
  ],
])('%s', (_name, build, args, settings) => {
  it('gives the same result in lockstep, and however the host cuts the run up', async () => {
    const input = { system: smp(settings), elf: await build(), args, seed: 5 };
    const result = simulate(input);
    expect(result).toMatchObject({ status: 'ok', exitCode: 0 });
    expect(simulate({ ...input, lockstep: true })).toEqual(result);
    const simulation = new Simulation(CATALOGUE, input);
    let stepped;
    while (!stepped) stepped = simulation.advance(997);
    expect(stepped).toEqual(result);
  });

  it('accounts for every cycle of every core, wherever the run is cut off', async () => {
    const input = { system: smp(settings), elf: await build(), args };
    const { totalCycles } = simulate(input);
    for (const share of [0.3, 0.55, 0.8, 2]) {
      const maxCycles = Math.round(totalCycles * share);
      const { cycles, instructions, metrics } = simulate({ ...input, maxCycles });
      expect(simulate({ ...input, maxCycles, lockstep: true }).metrics).toEqual(metrics);
      let retired = 0;
      for (let core = 0; core < settings.cores; core++) {
        const parts = CYCLE_CATEGORIES.map(({ name }) => metrics[`core${core}.cycles.${name}`]);
        expect(parts.reduce((sum, part) => sum + part)).toBe(cycles);
        expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
        retired += metrics[`core${core}.instructions`];
      }
      expect(retired).toBe(instructions);
    }
  });
});

it('sleeps through spinning, and still charges it', async () => {
  const simulation = new Simulation(CATALOGUE, {
    system: smp({ cores: 2 }),
    elf: await buildC(`
      static volatile int flag;
      static void work(int id, int count, void *arg) { if (id) { usleep(20000); flag = 1; } else while (!flag) {} }
      int main(void) { cw_parallel(work, 0); }`),
  });
  const { metrics } = simulation.advance(Infinity);
  expect(metrics['core0.instructions']).toBeGreaterThan(5e6);
  expect(simulation.executedInstructions).toBeLessThan(1e5);
});

it('resets every counter at the start of the region', async () => {
  const { cycles, totalCycles, metrics } = await runC(`
    static void work(int id, int count, void *arg) { cw_barrier(); }
    int main(void) {
      cw_parallel(work, 0);
      usleep(100);
      __asm__ volatile(".balign 64; slti zero, zero, 1; slti zero, zero, 2");
    }`);
  expect(totalCycles).toBeGreaterThan(100_000);
  expect(cycles).toBe(0);
  expect(Object.keys(metrics).length).toBeGreaterThan(100);
  expect(Object.entries(metrics).filter(([, value]) => value !== 0)).toEqual([]);
});

it('repeats for one seed, and differs between seeds', async () => {
  const input = {
    system: smp(),
    elf: await buildPath('resources/workloads/matmul.c'),
    args: ['16'],
  };
  const totals = [0, 1, 2, 1].map((seed) => simulate({ ...input, seed }).totalCycles);
  expect(totals[3]).toBe(totals[1]);
  expect(new Set(totals).size).toBe(3);
});
