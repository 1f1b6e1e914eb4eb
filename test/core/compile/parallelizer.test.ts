import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { TARGETS } from '@core/compile/parallelize/request';
import { parallelizeSources } from '@main/service/parallelizer';
import { findWorkload } from '@main/service/workloads';
import { cli } from '../../support/cli';
import { buildFiles, qemu, scratch, smp, template } from '../../support/guest';
import { parallelize, runParallel } from '../../support/parallelizer';
import { simulate } from '../../support/simulation';

const PRELUDE = `int printf(const char *, ...); // Ünïcödé, so that bytes are not characters: 並列化
static int slow(int x) { return x / 3 + x % 7 * 5; }
`;

/** Runs a program on the targets, checks it against its serial run, and returns the first result. */
async function expectSerialResult(body, threads, targets = TARGETS) {
  const source = PRELUDE + body;
  const { stdout } = simulate({
    system: smp({ cores: 1 }),
    elf: await buildFiles({ 'main.c': source }),
    maxCycles: 2e7,
  });
  expect(stdout).not.toBe('');
  const results = [];
  for (const target of targets) {
    results.push(await runParallel(source, threads, target));
    expect(results.at(-1).run, target).toMatchObject({
      status: 'ok',
      exitCode: 0,
      stdout,
      warnings: [],
    });
  }
  return results[0];
}

const loopKinds = ({ blocks }) => blocks.map(({ kind }) => kind).filter((kind) => kind !== 'basic');
const messages = ({ notes }) => notes.map(({ line, message }) => `${line}: ${message}`).join('\n');
const stores = (text) =>
  [...text.matchAll(/cw_sv_store\w*\(\d+, (\S+), (\d+), (\d)\)/g)].map(
    ([, value, reads]) => `${value}×${reads}`,
  );
/** The lines of thread 0 or another, without comments and indentation. */
function codeOf({ text }, thread) {
  const start = text.indexOf(thread === 0 ? 'int kernel(' : `*par_thread_${thread}(`);
  return text
    .slice(start, text.indexOf('\n}', start))
    .replace(/ *\/\/.*/g, '')
    .replace(/\n */g, ' ');
}

describe('basic blocks', () => {
  it('finds true, anti and output dependences, and the definitions that reach a block', async () => {
    const { blocks } = await parallelize(
      `int kernel(int n, int y) {
        y = y * 3;
        n = n * 5;
        while (n > 0) { int t = y + n; n = n / 2; y = n * t; y = y / 3; }
        return y;
      }`,
      2,
      'tsvm',
    );
    const edges = blocks[1].dependences.map(
      ({ from, to, kind, variable }) => `${from} ${to} ${kind} ${variable}`,
    );
    expect(edges.sort()).toEqual([
      'S3 S4 anti n',
      'S3 S5 anti y',
      'S3 S5 true t',
      'S4 S5 true n',
      'S5 S6 output y',
      'S5 S6 true y',
    ]);
    expect(blocks[1].statements.map(({ reachedBy }) => reachedBy.sort())).toEqual([
      ['S1', 'S2', 'S4', 'S6'],
      ['S2', 'S4'],
      [],
      [],
    ]);
    expect(blocks[2].statements[0].reachedBy.sort()).toEqual(['S1', 'S6']);
  });

  it('writes a value once for the number of threads that read it, however often they do', async () => {
    const result = await expectSerialResult(
      `int kernel(int a) { int s = slow(a), p = slow(s), q = slow(s + 1), r = slow(s + 2);
        p = slow(p + s), q = slow(q + s), r = slow(r + s); return p + q * r; }
      int main(void) { printf("%d %d\\n", kernel(100), kernel(777)); }`,
      3,
    );
    // The call itself, the shared operand, and the results of the two other threads.
    expect(stores(result.text).sort().join(' ')).toMatch(/^1×2 [pqr]×1 [pqr]×1 s×2$/);
    for (const core of [1, 2])
      expect(result.run.metrics[`core${core}.instructions`]).toBeGreaterThan(0);
  });

  it('leaves out a signal that a value already implies, and keeps one that none does', async () => {
    const source = (last) =>
      `int m[2], out; void kernel(int a, int b) { int x = slow(slow(slow(a))), y = slow(b); m[0] = y; y = slow(y + m[0]); out = x + m[0] + ${last}; }`;
    expect((await parallelize(PRELUDE + source('y'), 2, 'tsvm')).text).not.toContain('done with');
    expect((await parallelize(PRELUDE + source('0'), 2, 'tsvm')).text).toContain('done with m');
  });
});

describe('between blocks', () => {
  const main =
    'int main(void) { for (int c = 0; c < 6; c++) printf("%d\\n", kernel(50 + c, c % 3)); }';

  it('writes in the block of the readers, so that no path leaves a count behind', async () => {
    const result = await expectSerialResult(
      `int kernel(int a, int c) { int x = slow(a), p = 0, q = 0; if (c) { p = slow(slow(x)); q = slow(x + 1); } return p + q; } ${main}`,
      2,
    );
    expect(codeOf(result, 0)).toMatch(/if \(c\) \{ cw_sv_store\(\d+, x, 1, 0\);/);
    expect(codeOf(result, 1)).toMatch(/if \(c\) \{ x = \(int\)cw_sv_load/);
  });

  it('reads at the end of a path when definitions on two threads meet', async () => {
    const result = await expectSerialResult(
      `int kernel(int a, int c) { int x = slow(a), p = 0; if (c) { p = slow(slow(a)); x = slow(c); } return p + x; } ${main}`,
      2,
    );
    expect(codeOf(result, 0)).toMatch(/if \(c\) \{[^}]* x = \(int\)cw_sv_load\(\d+\); \}/);
  });

  it('reads at the end of the body what comes round a loop from another thread', async () => {
    const result = await expectSerialResult(
      `int kernel(int a, int c) { int x = slow(a); while (c > 0) { int t = slow(slow(a + x)); x = slow(c + 40); a = t; c = c - 1; if (t < 0) break; } return a; } ${main}`,
      2,
    );
    expect(codeOf(result, 0)).toMatch(
      /while [^{]*\{[^]* x = \(int\)cw_sv_load\(\d+\); \} result = a;/,
    );
  });
});

describe('loops', () => {
  it.each([
    ['for (int i = 0; i < n; i++) a[i] = b[i] * 2;', 'doall'],
    ['for (int i = n - 1; i >= 0; i -= 2) a[i] = a[i - 1];', 'doall'],
    ['for (int i = 0; i < n; i++) a[2 * i] = a[4 * i + 1];', 'doall'],
    ['for (int i = 0; i < n; i++) for (int j = 0; j < 8; j++) a[8 * i + j] += j;', 'doall'],
    ['for (int i = 0; i < n; i++) s += b[i];', 'doall'],
    ['int i = 0; while (i < n) { a[i] = i; i++; }', 'doall'],
    ['for (int i = 1; i < n; i++) { a[i] = i * n; b[i] = a[i - 1] + 1; }', 'doacross'],
    ['for (int i = 3; i < n; i++) a[i] = a[i - 3] + 1;', 'doacross'],
    ['for (int i = 1; i < n; i++) a[i] = a[i - 1] + slow(i);', 'doacross'],
    ['for (int i = 0; i < n; i++) f += slow(b[i]);', 'doacross'],
    ['for (int i = 1; i < n; i++) a[i] = slow(a[i - 1]);', /would wait for a from the one before/],
    ['for (int i = 0; i < n; i++) a[b[i]]++;', /a\[b\[i\]\] may be the same element/],
    ['for (int i = 0; i < n; i++) if (a[i]) break;', /number of iterations is not known/],
  ])('%s is %s', async (loop, expected) => {
    const result = await parallelize(
      `${PRELUDE}int a[99], b[99], s; float f; void kernel(int n) {\n${loop} }`,
      4,
      'tsvm',
    );
    expect(loopKinds(result)).toEqual(typeof expected === 'string' ? [expected] : []);
    if (typeof expected !== 'string')
      expect(messages(result)).toMatch(new RegExp(`^4: .*${expected.source}`, 'm'));
  });

  it.each(TARGETS)(
    'a doall and a doacross loop run faster on four threads with %s',
    async (target) => {
      const source = `#include <corewright.h>\n${PRELUDE}int a[64], b[64];
      static int heavy(int x) { for (int k = 0; k < 60; k++) x = slow(x + k) % 1000; return x; }
      __attribute__((noinline)) void kernel(int n) {
        for (int i = 0; i < n; i++) b[i] = heavy(i);
        for (int i = 1; i < n; i++) a[i] = a[i - 1] + heavy(b[i]);
      }
      int main(int argc, char **argv) { kernel(argc); cw_roi_begin(); kernel(63 + argc); cw_roi_end(); printf("%d\\n", a[63]); }`;
      const [one, four] = [
        await runParallel(source, 1, target),
        await runParallel(source, 4, target),
      ];
      expect(loopKinds(four)).toEqual(['doall', 'doacross']);
      expect(four.run).toMatchObject({ exitCode: 0, stdout: one.run.stdout });
      expect(one.run.cycles / four.run.cycles).toBeGreaterThan(2.5);
    },
  );
});

describe('aliasing', () => {
  const shift = (
    qualifier,
    calls,
  ) => `void kernel(int *${qualifier} to, const int *${qualifier} from, int n) {
      for (int i = 0; i < n; i++) to[i] = from[i] * 3 + 1; }
    int x[20] = {1}, y[20] = {4, 5, 6}; int main(void) { ${calls}; printf("%d %d\\n", x[2], x[9]); }`;

  it('keeps parameters that may overlap in order, and says why', async () => {
    const result = await expectSerialResult(shift('', 'kernel(x + 1, x, 12)'), 4);
    expect(loopKinds(result)).toEqual([]);
    expect(messages(result)).toMatch(/^4: .*from and to may be the same memory.*restrict/m);
  });

  it('gives a reason once, in the source’s own names', async () => {
    const source = `int a[9][9]; void kernel(void) { for (int i = 0; i < 9; i++) a[i][0] = i;
      for (int i = 0; i < 9; i++) for (int j = 0; j < i; j++) a[i][j] = a[j][i] + 1; }`;
    const { notes } = await parallelize(source, 2, 'flags');
    expect(notes).toEqual([
      { line: 2, message: expect.stringContaining('a[j][i] and a[i][j] may be the same element') },
    ]);
  });

  it('trusts restrict, and calls that pass different arrays', async () => {
    expect(
      loopKinds(await parallelize(PRELUDE + shift('restrict', 'kernel(x + 1, y, 12)'), 4, 'flags')),
    ).toEqual(['doall']);
    expect(
      loopKinds(
        await expectSerialResult(shift('', 'kernel(x, y, 12); kernel(y, x, 9)'), 4, ['network']),
      ),
    ).toEqual(['doall']);
  });

  it('sees a global that is also reached through a parameter or read by a callee', async () => {
    await expectSerialResult(
      `int g = 5, h = 2; static int peek(int x) { return x + h; }
      int kernel(int *p) { int a = slow(g); *p = 40; int b = slow(g); h = slow(a); return a + b * peek(1); }
      int main(void) { int r = kernel(&g); printf("%d %d %d\\n", r, g, h); }`,
      3,
    );
  });
});

it('keeps every type, constant and rounding', async () => {
  await expectSerialResult(
    `#include <math.h>
    #include <stdbool.h>
    #include <stdint.h>
    #define count 2
    #define SQUARE(x) ((x) * (x))
    typedef double row[3];
    enum { FIRST = -2, SECOND };
    row grid[5]; int8_t small[7] = {-3, 9, -100}; float out;
    double kernel(float f, int64_t big, signed char c, bool flag) {
      double d = sqrt(f) * 0.1 + 1e-7, e = SQUARE(f + 0.3f) - - -f / 7;
      int64_t l = big / 3 - 0x100000000LL; uint64_t u = ~0ULL / (uint64_t)big;
      short s = c * 300 / 7; int i, j;
      i = j = 'a' / (SECOND - 2) + (int)(sizeof grid / sizeof grid[0]);
      for (unsigned k = 0; k < 5; k++) { if (k == 1) continue; grid[k][k % 3] = d * k + e; small[k + 1] -= c; }
      { float d = f / 3; out = flag ? d : -d; }
      return d * e + l + u % 1000 + s + i * j;
    }
    int main(void) { double r = kernel(2.7f, -98765432109LL, -77, true); printf("%a %a %a %d\\n", r, out, grid[4][1], small[2]); }`,
    5,
  );
});

it('runs with more threads than cores, and says so when PEs are missing', async () => {
  const source = `${PRELUDE}int a[40]; void kernel(void) { for (int i = 0; i < 40; i++) a[i] = slow(i); } int main(void) { kernel(); printf("%d\\n", a[39]); }`;
  const run = async (target, system) =>
    simulate({
      system,
      elf: await buildFiles({ 'main.c': (await parallelize(source, 4, target)).text }),
      maxCycles: 2e7,
    });
  expect(await run('tsvm', template('tsvm', { cores: 2 }))).toMatchObject({
    exitCode: 0,
    stdout: '33\n',
  });
  expect(await run('flags', smp({ cores: 2 }))).toMatchObject({ exitCode: 0, stdout: '33\n' });
  expect(
    await run('network', template('clusters', { clusters: 1, pesPerCluster: 2 })),
  ).toMatchObject({ exitCode: 1, stdout: 'This program needs 4 PEs.\n' });
});

it('uses fewer threads where a target has too few tags or flags', async () => {
  const loops =
    'for (int i = 0; i < n; i++) s += slow(i), t ^= slow(n + i), u |= slow(i + 1);'.repeat(14);
  const result = await expectSerialResult(
    `int s, t, u; void kernel(int n) { ${loops} } int main(void) { kernel(9); printf("%d %d %d\\n", s, t, u); }`,
    8,
    ['tsvm', 'network'],
  );
  expect(result.threads).toBeLessThan(8);
  expect(messages(result)).toContain('over 256 synchronizing variables');
});

it.each([
  ['switch (n) { case 1: g = 2; }', 'A switch is outside the subset'],
  ['goto end; end: ;', 'A goto'],
  ['printf("%d", n);', 'printf is neither defined in this file'],
  ['n = count();', 'count writes to memory that is not its own'],
  ['kernel(n - 1);', 'A recursive call'],
  ['int *p = &g;', 'The pointer p'],
  ['a[n++] = 1;', '"++" inside an expression'],
  ['*(a + n) = 1;', 'Pointer arithmetic'],
  ['int v[n];', 'The type "int[n]" of v'],
  ['volatile int v;', 'The type "volatile int"'],
  ['static int kept;', 'The static local variable kept'],
  ['n = point.x;', 'A member of a struct'],
  ['n = ;', 'expected expression'],
])('refuses %s with its line', async (statement, reason) => {
  const source = `${PRELUDE}int g, a[4]; struct { int x; } point; int count(void) { return ++g; }\nvoid kernel(int n) {\n${statement}\n}`;
  const error = await parallelize(source, 2, 'tsvm').catch((error) => error);
  expect(error).toMatchObject({ name: 'InputError', message: expect.stringContaining(reason) });
  expect(error.message).toContain('main.c:5:');
});

it.each([
  ['gcd', 'gcd', ['1836311903', '1134903170']],
  ['runge-kutta', 'integrate', ['10']],
  ['jacobi-sequential', 'solve', []],
])(
  'the workload %s prints on each target what it does under qemu',
  async (workload, name, args) => {
    const { files } = findWorkload(workload);
    const texts = Object.fromEntries(files.map(({ name, text }) => [name, text]));
    const { stdout } = qemu(await buildFiles(texts), args);
    expect(stdout).toContain('The result is correct.');
    for (const target of TARGETS) {
      const file = files[0].name;
      const { text } = await parallelizeSources({
        files,
        flags: '',
        file,
        function: name,
        threads: 5,
        target,
      });
      const system = target === 'network' ? template('clusters') : template('tsvm');
      const elf = await buildFiles({ ...texts, [file]: text });
      expect(simulate({ system, elf, args, maxCycles: 2e7 }), target).toMatchObject({
        exitCode: 0,
        stdout,
      });
    }
  },
);

it('the command writes a program that builds alone, and refuses bad input with status 2', () => {
  const output = join(scratch(), 'out.c');
  const command = (source, name, threads = '3', target = 'flags') =>
    cli(
      'parallelize',
      source,
      '--function',
      name,
      '--threads',
      threads,
      '--target',
      target,
      '-o',
      output,
    );
  const gcd = 'resources/workloads/gcd.c';
  expect(command(gcd, 'gcd')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/gcd\.c:10: The iterations of this loop stay in order/),
  });
  expect(cli('run', output, '--system', 'smp', '--max-cycles', '9000000').stdout).toContain(
    'The result is correct.',
  );
  const again = join(scratch(), 'again.c');
  writeFileSync(again, readFileSync(output));
  for (const [result, reason] of [
    [command(gcd, 'gdc'), /no function "gdc"/],
    [command(gcd, 'main'), /gcd\.c:\d+: .* outside the subset/],
    [command(gcd, 'gcd', '0'), /--threads must be/],
    [command(gcd, 'gcd', '2', 'mpi'), /tsvm, flags, network/],
    [command(again, 'gcd'), /parallelized, once/],
  ])
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(reason) });
});
