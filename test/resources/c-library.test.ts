import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildC, buildPath, runC, scratch, smp, template } from '../support/guest';
import { simulate } from '../support/simulation';
import { lacks } from '../support/tools';

/** qemu would run our own library, so the reference is the host's. */
function onHost(path, args = []) {
  const program = join(scratch(), 'program');
  execFileSync('cc', ['-O1', '-w', '-fno-builtin', '-pthread', path, '-o', program]);
  return execFileSync(program, args, { encoding: 'utf8' });
}

const numbersOf = ({ stdout }) => stdout.trim().split(/\s+/).map(Number);
const OK = { status: 'ok', exitCode: 0, warnings: [] };

describe.skipIf(process.platform !== 'linux' || lacks('cc', 'gcc'))(
  'against the host’s library',
  () => {
    it.each([
      ['strings.c', []],
      ['allocations.c', ['1']],
    ])('%s', async (name, args) => {
      const path = `test/programs/${name}`;
      const elf = await buildPath(path, '-O2 -fno-builtin');
      const { status, message, stdout, stderr } = simulate({ system: smp(), elf, args });
      expect([status, message, stderr]).toEqual(['ok', '', '']);
      expect(stdout).toBe(onHost(path, args));
    });
  },
);

it('no string function is slower than a plain loop over words', async () => {
  const result = await runC(`
    enum { BYTES = 2048 };
    _Alignas(4) char a[BYTES + 4], b[BYTES + 4];
    char *volatile x = a, *volatile y = b;
    volatile size_t n = BYTES, sink;
    #define TIME(work) for (int warm = 0; warm < 2; warm++) { \\
      uint64_t start = cw_cycles(); work; start = cw_cycles() - start; \\
      if (warm) printf("%d ", (int)start); }
    int main(void) {
      TIME(for (size_t i = 0, m = n / 4; i < m; i++) ((volatile int *)a)[i] = 0)
      TIME(memset(x, 'a', n))
      TIME(memcpy(y, x, n))
      TIME(memmove(x + 4, x, n - 4))
      TIME(for (size_t i = 0; ((volatile char *)a)[i]; i++);)
      TIME(sink = memcmp(x, y + 1, n - 1))
      TIME(sink = strlen(x))
      TIME(sink = strcmp(x, y))
      TIME(strcpy(y, x))
      TIME(sink = (size_t)strchr(x, 'b'))
      TIME(sink = (size_t)memchr(x, 'b', n))
    }`);
  const [words, set, copy, move, bytes, ...scans] = numbersOf(result);
  expect(Math.max(set, copy, move)).toBeLessThan(words);
  expect(scans).toHaveLength(6);
  // They do more for each word than the loop does for a byte, which only looks for the end.
  expect(Math.max(...scans)).toBeLessThan(0.75 * bytes);
});

describe('the allocator', () => {
  const run = async (source, system) =>
    simulate({ system, elf: await buildC(source, '-O2 -fno-builtin') });

  it('packs blocks, merges freed ones, and clears no fresh memory', async () => {
    const source = `int main(void) {
      char *a = malloc(4096), *b = malloc(4096), *c = malloc(24), *d = malloc(1);
      free(a), free(c), free(b);
      uint64_t start = cw_cycles();
      calloc(1, 1 << 20), calloc(1, 200000);
      start = cw_cycles() - start;
      printf("%d %d %d %d", b - a, d - c, malloc(8200) == a, start < 10000);
    }`;
    expect(numbersOf(await run(source, smp()))).toEqual([4112, 32, 1, 1]);
  });

  it('makes no conflict and no system call in transactions', async () => {
    const source = `
      void work(int id, int count, void *arg) {
        void *blocks[200];
        cw_barrier();
        for (int i = 0; i < 600; i++) {
          cw_tx_begin();
          if (i >= 200) free(blocks[i % 200]);
          blocks[i % 200] = calloc(1, 8 + i * 37 % 300);
          cw_tx_commit();
        }
        cw_barrier();
      }
      int main(void) { cw_parallel(work, 0); }`;
    const result = await run(source, template('htm', { cores: 8 }));
    expect(result).toMatchObject(OK);
    expect(result.metrics).toMatchObject({
      'htm.commits': 8 * 600,
      'htm.conflicts': 0,
      'htm.irrevocable': 0,
    });
  });

  it('reuses what other threads and ended threads have freed', async () => {
    // Each part allocates several times the memory.
    const source = `
      enum { BLOCKS = 500, SIZE = 4000 };
      void *blocks[BLOCKS];
      void *one(void *old) { free(old); return malloc(SIZE); }
      void *take(void *size) { for (int i = 0; i < BLOCKS; i++) blocks[i] = malloc((size_t)size); return 0; }
      void *give(void *unused) { for (int i = 0; i < BLOCKS; i++) free(blocks[i]); return 0; }
      void *in_thread(void *(*work)(void *), void *arg) {
        pthread_t thread;
        assert(pthread_create(&thread, 0, work, arg) == 0);
        pthread_join(thread, &arg);
        return arg;
      }
      int main(void) {
        void *last = 0;
        for (int i = 0; i < 2500; i++) last = in_thread(one, last);
        for (int i = 0; i < 5; i++) take((void *)SIZE), in_thread(give, 0);
        char *large = malloc(3 << 20);
        for (int i = 0; i < 3 << 20; i += 4096) large[i] = 1;
        free(large);
        for (int i = 0; i < 5; i++) in_thread(take, (void *)SIZE), give(0);
        large = malloc(3 << 20);
        for (int i = 0; i < 3 << 20; i += 4096) large[i] = 1;
      }`;
    expect(await run(source, smp({ 'memory.size': '4MiB' }))).toMatchObject(OK);
  });

  it('serves 64 cores from a small memory, and a PE from the smallest', async () => {
    const source = `
      void work(int id, int count, void *arg) { for (int i = 1; i < 40; i++) assert(malloc(4 * i)); }
      int main(void) { cw_parallel(work, 0); }`;
    expect(await run(source, smp({ cores: 64, 'memory.size': '1MiB' }))).toMatchObject(OK);
    const alone = 'int main(void) { for (int i = 1; i < 90; i++) if (!calloc(4, i)) return 1; }';
    expect(await run(alone, template('clusters', { memory: '64KiB' }))).toMatchObject(OK);
  });

  it('stops at a second free', async () => {
    const result = await run('int main(void) { void *p = malloc(9); free(p); free(p); }', smp());
    expect(result.status).toBe('fault');
    expect(result.stderr).toContain('already free');
  });

  it('gives way to a program’s own functions, also inside the library', async () => {
    const source = `
      static _Alignas(16) char pool[1 << 16] = {[0 ... 999] = 7};
      static size_t used, fills;
      void *malloc(size_t n) { return pool + (used += (n + 15) & -16) - ((n + 15) & -16); }
      void free(void *p) {}
      void *memset(void *p, int c, size_t n) { for (fills++; n--;) ((char *)p)[n] = c; return p; }
      int main(void) {
        char *copy = strdup("text"), *zeros = calloc(4, 4);
        printf("%d %d %d %d", copy - pool, zeros - pool, zeros[3], fills > 0);
      }`;
    expect(numbersOf(await run(source, smp()))).toEqual([0, 16, 0, 1]);
  });
});
