import { describe, expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { runFigures } from '@core/lab/charts/run-figures';
import { CYCLE_CATEGORIES } from '@core/machine/cpu/cycle-categories';
import { buildC, template } from '../../../support/guest';
import { simulate } from '../../../support/simulation';

async function run(source, settings = {}, more = {}, flags = undefined) {
  const system = template('tsvm', { cores: 4, ...settings });
  return simulate({ system, elf: await buildC(source, flags), maxCycles: 5e7, ...more });
}

async function output(source, settings, flags = undefined) {
  const result = await run(source, settings, {}, flags);
  expect(result).toMatchObject({ status: 'ok', exitCode: 0 });
  return result.stdout;
}

const SIZES = `int main(void) {
  cw_sv_store_u8(0, 0xfe, 1, 0);
  cw_sv_store_u16(1, 0xfedc, 1, 0);
  cw_sv_store(2, 0xfedcba98, 1, 0);
  cw_sv_store_u64(3, 0x7ff0000000000001, 1, 0);
  cw_sv_store_float(4, -1.5f, 1, 0);
  cw_sv_store_double(4095, 1e-300, 1, 0);
  printf("%x %x %x %llx %g %g", cw_sv_load_u8(0), cw_sv_load_u16(1), cw_sv_load(2),
         cw_sv_load_u64(3), cw_sv_load_float(4), cw_sv_load_double(4095));
}`;

// Counts under a lock, checks that nobody leaves a barrier early, and takes each signal once.
const PRIMITIVES = `
  enum { LOCK, BARRIER, SIGNAL, THREADS = 6, ROUNDS = 12 };
  static volatile int total, wrong, heard[THREADS];
  static void work(int id, int count, void *arg) {
    for (int round = 1; round <= ROUNDS; round++) {
      cw_sv_lock(LOCK);
      int seen = total;
      for (volatile int i = 0; i < 3 * id; i++) {}
      total = seen + 1;
      cw_sv_unlock(LOCK);
      cw_sv_barrier(CW_SV_LOCAL(BARRIER), count, id == round % count);
      if (total != round * count) wrong = 1;
      cw_sv_barrier(CW_SV_LOCAL(BARRIER), count, id == 0);
    }
    for (int round = 1; round <= ROUNDS; round++)
      if (id == 0) cw_sv_signal(SIGNAL, round, count - 1);
      else if (cw_sv_await(SIGNAL) == round) heard[id]++;
  }
  int main(void) {
    cw_microthreads(THREADS, work, 0);
    printf("%d %d %d %d", total, wrong, heard[1], heard[THREADS - 1]);
  }`;

const TASKS = `
  static int sums[2][2], left[2];
  static void micro(int id, int count, void *sum) {
    if (id) cw_sv_store(CW_SV_LOCAL(5), cw_sv_peek(5) + cw_thread_id(), 1, 0);
    else *(int *)sum = cw_sv_load(CW_SV_LOCAL(5));
  }
  static void thread(void *sum) { cw_microthreads(2, micro, sum); }
  static void task(void *own) {
    int which = (intptr_t)own;
    cw_sv_store(5, 100 * (which + 1), 9, 0);
    cw_thread_t other = cw_thread_create(thread, &sums[which][1]);
    thread(&sums[which][0]);
    cw_thread_join(other);
  }
  static void look(void *result) { *(int *)result = cw_task_id() + cw_sv_peek(5); }
  int main(void) {
    cw_sv_store(5, 7, 1, 0);
    cw_thread_t first = cw_task_create(task, 0), second = cw_task_create(task, (void *)1);
    cw_thread_join(first);
    cw_thread_join(second);
    cw_thread_join(cw_task_create(look, left));
    printf("%d %d %d %d %d %d", sums[0][0], sums[0][1], sums[1][0], sums[1][1], left[0], cw_sv_load(5));
  }`;

const STUCK = `
  static void stuck(int id, int count, void *arg) {
    if (id == 0) cw_sv_load(7);
    if (id == 1) cw_sv_store(8, 1, 2, 0), cw_sv_store(8, 1, 1, 0);
    if (id == 2) cw_sv_store(CW_SV_LOCAL(9), 1, 2, 1), cw_sv_load(CW_SV_LOCAL(9));
  }
  int main(void) { cw_microthreads(3, stuck, 0); }`;

/** Measures the second of two runs of some statements, when no instruction is left to fetch. */
const measured = (statements) => `int main(void) {
  for (volatile int pass = 0; pass < 2; pass++) { cw_roi_begin(); ${statements}; cw_roi_end(); }
}`;

describe.each([
  ['a TCSMII', { store: 'standalone' }],
  ['TSVM caches', { store: 'cache' }],
  ['TSVM caches of 4 entries', { store: 'cache', entries: 4 }],
])('%s', (_name, store) => {
  it.each(['-O0', '-O2'])('carries every size of data, built with %s', async (flags) => {
    expect(await output(SIZES, store, flags)).toBe('fe fedc fedcba98 7ff0000000000001 -1.5 1e-300');
  });

  it('frees temporary variables, keeps permanent ones, and resets under a mask', async () => {
    const source = `int main(void) {
      cw_sv_declare(1, 5);
      for (int tag = 0; tag < 2; tag++) {
        printf("%d", cw_sv_peek(tag));
        cw_sv_store(tag, 6, 2, 0);
        for (int i = 0; i < 2; i++) printf("%d", cw_sv_load(tag)), printf("%d", cw_sv_peek(tag));
        putchar(' ');
      }
      for (int tag = 16; tag < 24; tag++) cw_sv_store(tag, 1, 1, 0);
      cw_sv_reset(16, 5);
      cw_sv_reset(1, 0);
      for (int tag = 16; tag < 24; tag++) printf("%d", cw_sv_peek(tag));
      printf(" %d", cw_sv_peek(1));
    }`;
    expect(await output(source, store)).toBe('06660 56666 00110011 0');
  });

  it.each([1, 2, 8])('locks, meets and signals on %i cores', async (cores) => {
    expect(await output(PRIMITIVES, { ...store, cores })).toBe('72 0 12 12');
  });

  it.each([1, 8])('keeps tasks and threads apart on %i cores', async (cores) => {
    expect(await output(TASKS, { ...store, cores })).toBe('101 102 201 202 1 7');
  });

  it.each([1, 4])('says who waits on which tag, and how, on %i cores', async (cores) => {
    const { status, message } = await run(STUCK, { ...store, cores });
    expect(status).toBe('deadlock');
    expect(message).toMatch(/thread 0 in \w+ is blocked reading tag 7 of task 0/);
    expect(message).toMatch(
      /thread 1 in stuck is blocked writing tag 8 of task 0, .* 2 more reads/,
    );
    expect(message).toMatch(
      /thread 2 in stuck waits for the other readers of local tag 9 .* 1 more/,
    );
  });

  it.each([2, 8])('is exact in lockstep and loses no cycle, on %i cores', async (cores) => {
    const { totalCycles } = await run(PRIMITIVES, { ...store, cores });
    for (const share of [0.5, 0.8, 2]) {
      const maxCycles = Math.round(totalCycles * share);
      const { metrics, cycles, tables } = await run(PRIMITIVES, { ...store, cores }, { maxCycles });
      expect(
        await run(PRIMITIVES, { ...store, cores }, { maxCycles, lockstep: true }),
      ).toMatchObject({ metrics, cycles, tables });
      for (let core = 0; core < cores; core++) {
        const parts = CYCLE_CATEGORIES.map(({ name }) => metrics[`core${core}.cycles.${name}`]);
        expect(parts.reduce((sum, part) => sum + part)).toBe(cycles);
        expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
      }
    }
  });

  it('counts blocked cycles by kind, as the cores do, and charts them', async () => {
    const result = await run(
      `static void work(int id, int count, void *arg) {
        cw_barrier();
        if (id == 0) cw_roi_begin();
        if (id == 1) cw_sv_load(1);
        if (id == 2) cw_sv_store(2, 0, 1, 0), cw_sv_store(2, 0, 1, 0);
        if (id == 3) cw_sv_barrier(3, 2, 1);
        if (id == 0) {
          uint64_t end = cw_cycles() + 3000;
          while (cw_cycles() < end) {}
          cw_sv_store(1, 0, 1, 0), cw_sv_load(2), cw_sv_load(3);
        }
        cw_barrier();
        if (id == 0) cw_roi_end();
        cw_barrier();
      }
      int main(void) { cw_parallel(work, 0); }`,
      store,
    );
    const { metrics } = result;
    ['read', 'write', 'wait'].forEach((kind, index) => {
      expect(metrics[`tsvm.blocks.${kind}`]).toBe(1);
      expect(metrics[`tsvm.blockedCycles.${kind}`]).toBeGreaterThan(2500);
      expect(metrics[`tsvm.blockedCycles.${kind}`]).toBe(metrics[`core${index + 1}.cycles.sync`]);
    });
    expect(Object.keys(metrics).filter((name) => !CATALOGUE.describeMetric(name))).toEqual([]);
    const figure = runFigures(result).find(({ title }) => /synchronizing/.test(title));
    expect(figure.categories.toSorted()).toEqual(['tag 1', 'tag 2', 'tag 3']);
  });

  it('resets every counter at the start of the region', async () => {
    const { metrics, tables } = await run(
      `static void wait(void *arg) { cw_sv_load(0); }
      int main(void) {
        cw_thread_create(wait, 0);
        for (int tag = 1; tag < 20; tag++) cw_sv_store(tag, 1, 1, 0);
        usleep(20);
        __asm__ volatile(".balign 16; slti zero, zero, 1; slti zero, zero, 2");
      }`,
      store,
    );
    expect(metrics).toHaveProperty(['tsvm.evictions']);
    expect(Object.entries(metrics).filter(([, value]) => value !== 0)).toEqual([]);
    expect(tables).toEqual([]);
  });
});

describe('the TCSMII', () => {
  const standalone = { store: 'standalone' };
  const PAIR = measured('cw_sv_store(0, 0, 1, 0); cw_sv_load(0)');

  it('holds the memory bus for 4 cycles to write and 4 to read', async () => {
    const { metrics } = await run(PAIR, standalone);
    expect(metrics).toMatchObject({ 'bus.busyCycles': 8, 'core0.cycles.memory': 8 });
  });

  it.each([
    ['read', 'cw_sv_load(0)', 3],
    ['write', 'cw_sv_store(0, 0, 1, 0); cw_sv_store(0, 0, 1, 0)', 4 + 4],
  ])('takes the bus just once for a failed %s', async (_kind, statements, cycles) => {
    const { metrics } = await run(`int main(void) { ${statements}; }`, standalone);
    expect(metrics['tsvm.busCycles']).toBe(cycles);
  });

  it('is on a bus that writes a word in 4 cycles and reads a line in 4 + 3 × 3', async () => {
    const source = `static volatile int words[64];
      ${measured('words[0] = 1; (void)words[32 + 16 * pass]')}`;
    const { metrics } = await run(source, standalone);
    expect(metrics).toMatchObject({ 'bus.writes': 1, 'bus.reads': 1, 'bus.busyCycles': 4 + 13 });
  });

  it('blocks a write while it is full, until an entry is freed', async () => {
    const source = `static void drain(void *arg) { usleep(10); for (int tag = 0; tag < 9; tag++) printf("%d", cw_sv_load(tag)); }
      int main(int argc, char **argv) {
        cw_thread_t reader = argc > 1 ? 0 : cw_thread_create(drain, 0);
        for (int tag = 0; tag < 9; tag++) cw_sv_store(tag, tag, 1, 0);
        cw_thread_join(reader);
      }`;
    const { stdout, metrics } = await run(source, { ...standalone, entries: 4 });
    expect(stdout).toBe('012345678');
    expect(metrics['tsvm.blockedCycles.full']).toBeGreaterThan(5000);
    const { message } = await run(source, { ...standalone, entries: 4 }, { args: ['alone'] });
    expect(message).toContain('blocked writing tag 4 of task 0, because the TCSMII is full');
  });
});

describe('TSVM caches', () => {
  const MANY = `int main(void) {
    int sum = 0;
    cw_roi_begin();
    for (int tag = 0; tag < 40; tag++) cw_sv_store(tag, tag, 1, 0);
    for (int tag = 0; tag < 40; tag++) sum += cw_sv_load(tag);
    cw_roi_end();
    printf("%d", sum);
  }`;

  it('leave the memory bus alone on a hit, and need no bus to peek', async () => {
    const { metrics } = await run(
      measured('cw_sv_store(0, 0, 1, 0); cw_sv_peek(0); cw_sv_load(0)'),
    );
    expect(metrics).toMatchObject({
      'tsvm.hits': 3,
      'tsvm.busTransactions': 2,
      'core0.cycles.memory': 2 * 2,
      'bus.transactions': 0,
    });
  });

  it('walk two tables and read the record on a miss, at the memory’s own speed', async () => {
    const miss = measured('cw_sv_peek(pass)');
    const { metrics } = await run(miss);
    // The request, three accesses that each take a cycle to reach the bus, and the look-up again.
    expect(metrics).toMatchObject({ 'bus.reads': 3, 'core0.cycles.memory': 2 + 5 + 5 + 14 + 1 });
    const slow = await run(miss, { 'memory.latency': 100 });
    expect(slow.metrics['core0.cycles.memory']).toBe(metrics['core0.cycles.memory'] + 300);
  });

  it('spill what does not fit, by a choice that follows the seed', async () => {
    const roomy = await run(MANY, { cores: 1, entries: 41 });
    expect(roomy.metrics).toMatchObject({ 'tsvm.evictions': 0, 'tsvm.writebacks': 0 });
    const runs = [];
    for (const seed of [1, 2, 3, 1])
      runs.push(await run(MANY, { cores: 1, entries: 16 }, { seed }));
    for (const { stdout, metrics, cycles } of runs) {
      expect(stdout).toBe('780');
      expect(metrics['tsvm.evictions']).toBeGreaterThanOrEqual(40 - 15);
      expect(metrics['memory.writes']).toBe(metrics['tsvm.writebacks']);
      expect(cycles).toBeGreaterThan(roomy.cycles);
    }
    expect(runs[3]).toEqual(runs[0]);
    expect(new Set(runs.map(({ cycles }) => cycles)).size).toBeGreaterThan(1);
  });

  it('preload a variable into every cache of its task', async () => {
    const source = `static void work(int id, int count, void *arg) { cw_barrier(); cw_sv_peek(3); }
      int main(int argc, char **argv) { if (argc > 1) cw_sv_preload(3); cw_parallel(work, 0); }`;
    expect((await run(source)).metrics['tsvm.misses']).toBe(4);
    expect((await run(source, {}, { args: ['preload'] })).metrics['tsvm.misses']).toBe(1);
  });

  it('send updates only to caches of the same task or thread', async () => {
    const { metrics } = await run(`
      static void work(int id, int count, void *arg) {
        cw_sv_barrier(0, 2, id);
        if (id == 0) {
          cw_roi_begin();
          for (int tag = 1; tag <= 10; tag++) cw_sv_store(tag, 1, 1, 0);
          cw_roi_end();
        }
        cw_sv_barrier(0, 2, !id);
      }
      static void task(void *arg) { cw_microthreads(2, work, 0); }
      int main(void) { cw_thread_join(cw_task_create(task, 0)); }`);
    const each = (name) => [0, 1, 2, 3].map((core) => metrics[`core${core}.tsvm.${name}`]);
    expect(each('updatesReceived')).toEqual([0, 0, 10, 0]);
    expect(each('updatesIgnored')).toEqual([10, 0, 0, 10]);
  });

  it('give up a load from memory for a newer value on the bus', async () => {
    // Both miss. The reader's walk is still under way when the writer's ends.
    const { stdout, metrics } = await run(
      `static int value;
      static void work(int id, int count, void *arg) {
        for (volatile int tag = 0; tag < 2; tag++) {
          uint32_t own = tag;
          cw_barrier();
          if (id == 0) cw_roi_begin(), cw_sv_store(own, 40 + own, 1, 0);
          else { __asm__ volatile("div zero, zero, zero"); value = cw_sv_peek(own); }
          cw_barrier();
          if (id == 0) cw_roi_end();
        }
      }
      int main(void) { cw_parallel(work, 0); printf("%d", value); }`,
      { cores: 2, 'memory.latency': 100 },
    );
    expect(stdout).toBe('41');
    expect(metrics).toMatchObject({ 'core1.tsvm.overtakenLoads': 1, 'core1.tsvm.memoryLoads': 0 });
  });

  it('finish a write that queues behind a reset of all of its task’s variables', async () => {
    // Thread 0 holds the slow bus while the other two line up.
    const source = `static void work(int id, int count, void *arg) {
        for (volatile int tag = 0; tag < 2; tag++) {
          uint32_t own = tag;
          cw_barrier();
          if (id > 0) __asm__ volatile("div zero, zero, zero");
          if (id == 0) cw_sv_reset(9, 0);
          if (id == 1) cw_sv_reset(0, CW_SV_ANY_TAG);
          if (id == 2) cw_sv_store(own, 40 + own, 1, 0);
        }
      }
      int main(void) { cw_parallel(work, 0); printf("%d", cw_sv_peek(1)); }`;
    expect(await output(source, { cores: 3, 'updates.cycles': 100 })).toBe('41');
  });

  it('switch a blocked thread out, and try its access again', async () => {
    const { stdout, metrics } = await run(
      `static void write_one(void *arg) { cw_sv_store(0, 9, 1, 0); }
      int main(void) { cw_thread_create(write_one, 0); printf("%d", cw_sv_load(0)); }`,
      { cores: 1 },
    );
    expect(stdout).toBe('9');
    expect(metrics).toMatchObject({ 'tsvm.switches': 1, 'tsvm.rechecks': 1, 'tsvm.reads': 1 });
  });

  it('spill across a directory too', async () => {
    const system = template('tsvm', { cores: 3, entries: 4 });
    Object.assign(
      system.components.find(({ id }) => id === 'bus'),
      { type: 'directory', parameters: {} },
    );
    expect(simulate({ system, elf: await buildC(MANY), maxCycles: 1e6 }).stdout).toBe('780');
  });
});

describe('mistakes', () => {
  const MISTAKES = `int main(int argc, char **argv) {
    if (argc == 2) cw_sv_load(4096);
    if (argc == 3) cw_sv_store(0, 0, -1, 0);
    cw_sv_store(1, 1, 0, 0);
    cw_sv_store_double(2, 1, 1, 0);
    cw_sv_load(2);
  }`;

  it('in a program are named', async () => {
    const messageFor = async (...args) => (await run(MISTAKES, {}, { args })).message;
    expect(await messageFor('a')).toContain('tag 4096 of a synchronizing variable is outside 0 to');
    expect(await messageFor('a', 'b')).toContain('cannot be stored for -1 reads');
    expect((await run(MISTAKES)).warnings).toEqual([
      expect.stringContaining('0 reads in tag 1 of task 0 was lost'),
      'The 8-byte value in tag 2 of task 0 was read as a 4-byte one.',
    ]);
  });
});
