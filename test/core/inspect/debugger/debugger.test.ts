import { describe, expect, it } from 'vitest';
import { makeProgram } from '@core/common/program';
import { Random } from '@core/machine/engine/random';
import { parseElf } from '@core/machine/os/elf';
import { buildDesign, buildWorkload } from '../../../support/accelerators';
import { debug, debugSource, lineOf, stackOf } from '../../../support/debugger';
import { buildDwarf5 } from '../../../support/dwarf';
import { buildFiles, smp, template } from '../../../support/guest';
import { simulate } from '../../../support/simulation';
import { openWorkbench } from '../../../support/workbench';

const SQUARES = `#include <stdio.h>
int squares[4];
__attribute__((noinline)) int square(int n) {
  int result = n * n;
  return result;
}
int main(void) {
  for (int i = 0; i < 4; i++)
    squares[i] = square(i);
  printf("%d\\n", squares[3]);
  return 0;
}`;

const repeat = (count, step) => Array.from({ length: count }, step);

describe('steps', () => {
  it('go by line into functions, over them, and back the same way', async () => {
    const user = await debugSource(SQUARES, { flags: '-O0' });
    expect(lineOf(user.move({ to: 'start' }))).toBe(7);
    const views = repeat(8, () => user.step('line'));
    expect(views.map(lineOf)).toEqual([8, 9, 3, 4, 5, 8, 9, 3]);
    expect(repeat(7, () => user.back('line').cycle)).toEqual(
      views
        .map(({ cycle }) => cycle)
        .reverse()
        .slice(1),
    );
    expect(repeat(10, () => lineOf(user.step('over')))).toEqual([9, 8, 9, 8, 9, 8, 9, 8, 10, 11]);
    expect(user.view.stdout).toBe('9\n');
    expect(user.back('over').stdout).toBe('');
  });

  it('by instruction count what the metrics count, with a right call stack at each', async () => {
    const source = SQUARES.replace(/ *printf.*/, '');
    for (const flags of ['-O0', '-O2']) {
      const user = await debugSource(source, { flags });
      const stacks = new Set();
      let count = user.go(0).pipeline.columns.at(-1).activity.label === 'Busy' ? 1 : 0;
      for (; !user.step('instruction').outcome; count++) stacks.add(stackOf(user.view).join('<'));
      // The metrics end where the last cycle begins, and so leave out the call that exits.
      expect(count).toBe(simulate(user.input).instructions + 1);
      expect([...stacks].filter((stack) => /^(square|main)/.test(stack)).sort()).toEqual([
        'main',
        'square<main',
      ]);
    }
  });

  it('and breakpoints need no debug information', async () => {
    const user = await debugSource(SQUARES, { flags: '-O2 -g0' });
    user.stopAt('square');
    expect(stackOf(user.step('breakpoint'))).toEqual(['square', 'main']);
    expect(user.value('squares')).toBe('{0, 0, 0, 0}');
  });
});

describe('breakpoints', () => {
  it('stop before a line or function, at the same cycles in both directions', async () => {
    const user = await debugSource(SQUARES, { flags: '-O0' });
    user.stopAt('square');
    user.stopAt('main.c:10');
    const hits = user.hits();
    expect(hits.map(lineOf)).toEqual([4, 4, 4, 4, 10]);
    expect(hits.map(({ variables }) => variables.locals.at(0)?.value)).toEqual([
      '0',
      '1',
      '2',
      '3',
      undefined,
    ]);
    expect(hits[4]).toMatchObject({
      stdout: '',
      reasons: ['Core 0 is at the breakpoint main.c:10.'],
    });
    expect(repeat(5, () => user.back('breakpoint')).reverse()).toEqual(hits);
  });

  it.each([
    ['abort', 'htm', { cores: 4 }, 'contention', '-n 20', 'htm.aborts'],
    ['cw_tx_commit', 'htm', { cores: 1 }, 'contention', '-n 7', 'htm.commits'],
    ['rollback', 'specmem', { cores: 4 }, 'radix-sort', '256 4', 'specmem.rollbacks'],
  ])(
    'on %s are hit as often as the metric says',
    async (text, name, settings, workload, args, metric) => {
      const input = {
        system: template(name, settings),
        elf: await buildWorkload(workload),
        args: args.split(' '),
      };
      const user = debug(input);
      user.stopAt(text);
      const expected = simulate(input).metrics[metric];
      expect(expected).toBeGreaterThan(0);
      expect(user.hits().flatMap(({ reasons }) => reasons)).toHaveLength(expected);
    },
  );

  it('on block stop at the thread that waits, and can be kept to one core', async () => {
    const user = debug({ system: smp({ cores: 4 }), elf: await buildWorkload('philosophers') });
    user.breakpoints.push({ kind: 'event', event: 'block', core: 2 });
    const view = user.step('breakpoint');
    expect(view.core).toBe(2);
    expect(view.threads[2].wait).toMatch(/^waits/);
    expect(user.back('cycle').threads[2].wait).toBeUndefined();
  });

  it('hold in each PE’s own executable', async () => {
    const worker = await buildFiles({
      'worker.c': 'int main(void) {\n  volatile int own = 7;\n  return own - 7;\n}',
    });
    const user = debug({
      system: template('clusters', { clusters: 1, pesPerCluster: 2, 'pe1.program': 'worker.c' }),
      elf: await buildFiles({ 'main.c': SQUARES }),
      files: [{ name: 'worker.c', bytes: worker }],
    });
    user.stopAt('worker.c:3');
    expect(user.step('breakpoint').core).toBe(1);
    expect(user.value('own')).toBe('7');
  });

  it('that cannot be set say why', async () => {
    const user = await debugSource(SQUARES);
    expect(() => user.stopAt('sqare')).toThrow('Did you mean "square"?');
    expect(() => user.stopAt('squares')).toThrow('is a variable');
    expect(() => user.stopAt('mian.c:3')).toThrow('Did you mean "main.c"?');
    expect(() => user.stopAt('99')).toThrow('main.c has no code from line 99 on.');
    expect(() => user.watch('squares[4]')).toThrow('has no element 4');
    expect(() => user.watch('squares[')).toThrow('cannot be read');
    expect(() => user.look({ core: 9 })).toThrow('no core 9');
  });
});

describe('watchpoints', () => {
  const reasons = (user) => user.hits().flatMap((view) => view.reasons);

  it('say who changed which element, from what to what', async () => {
    const user = await debugSource(SQUARES, { flags: '-O0' });
    user.watch('squares');
    expect(reasons(user)).toEqual(
      [1, 2, 3].map((n) => `Core 0, at main.c:9, changed squares[${n}] from 0 to ${n * n}.`),
    );
    user.back('breakpoint');
    expect(user.value('squares[3]')).toBe('9');
    user.back('cycle');
    expect(user.value('squares[3]')).toBe('0');
  });

  it('keep to the place that a local had', async () => {
    const user = await debugSource(SQUARES, { flags: '-O0' });
    user.stopAt('9');
    user.step('breakpoint');
    user.breakpoints = [];
    user.watch('i');
    expect(reasons(user).slice(0, 4)).toEqual(
      [0, 1, 2, 3].map((n) => `Core 0, at main.c:8, changed i from ${n} to ${n + 1}.`),
    );
  });

  it('reach a member of a structure that the compiler has split up', async () => {
    const user = await debugSource(`static struct { int unused, count; double sum; } totals;
__attribute__((noinline)) void add(int n) { totals.count++; totals.sum += n; }
int main(int argc, char **argv) { add(argc + 1); return totals.sum + totals.count; }`);
    expect(() => user.watch('totals')).toThrow('has split "totals" up');
    user.watch('totals.sum');
    expect(reasons(user)).toEqual(['Core 0, at main.c:2, changed totals.sum from 0 to 2.']);
    expect(user.value('totals')).toBe('{unused = optimized out, count = 1, sum = 2}');
  });

  it('see a system call', async () => {
    const elf = await buildFiles({
      'main.c': '#include <unistd.h>\nchar text[4];\nint main(void) { read(0, text, 1); }',
    });
    const user = debug({ system: smp(), elf, stdin: Uint8Array.of(65) });
    user.watch('text');
    expect(reasons(user)).toEqual(["A system call on Core 0 changed text[0] from 0 to 65 'A'."]);
  });

  it('see a message', async () => {
    const user = await debugSource(
      `#include <corewright.h>
int sent = 42, box;
int main(void) {
  if (cw_pe_id() == 0) { cw_send(1, &sent, &box, 1, 0); cw_send_flush(); }
  else cw_wait(0);
}`,
      { system: template('clusters', { clusters: 1, pesPerCluster: 2 }) },
    );
    user.watch('box');
    expect(user.step('breakpoint')).toMatchObject({
      core: 1,
      reasons: ['A message from PE 0 changed box on PE 1 from 0 to 42.'],
    });
  });

  it('see an accelerator', async () => {
    const elf = await buildDesign({ body: 'sw 5, (lr10)', main: 'call(); show(1);' });
    const user = debug({ system: template('sprcp', { units: 1 }), elf });
    user.watch('data[0]');
    expect(reasons(user)).toEqual(['SPRCP 0 changed data[0] from 0 to 5.']);
  });

  it('see a transaction’s store, and its rollback', async () => {
    const user = await debugSource(
      `#include <corewright.h>
volatile int shared = 1;
int main(void) {
  uint64_t deadline = cw_cycles() + 500;
  cw_tx_begin();
  shared = 2;
  if (cw_cycles() < deadline) { while (cw_cycles() < deadline); cw_tx_abort(); }
  cw_tx_commit();
}`,
      { system: template('htm', { cores: 2 }) },
    );
    user.watch('shared');
    user.step('breakpoint');
    expect([user.value('shared'), user.look({ core: 1 }).variables.expressions[0].value]).toEqual([
      '2',
      '1',
    ]);
    expect(reasons(user)).toEqual([
      'A rollback on Core 0 changed shared from 2 to 1.',
      'Core 0, at main.c:6, changed shared from 1 to 2.',
    ]);
  });
});

describe('values', () => {
  const TYPES = `#include <stdint.h>
enum colour { RED, GREEN = 5 };
struct node { short key; unsigned flag : 1; int delta : 5; struct node *next; union { float f; uint32_t u; }; };
struct node last = { -2, 1, -3, 0, { 0.1f } }, first = { 7, 0, 9, &last };
double grid[2][3] = { { 1.5 }, { 0, 0, -2.25 } };
enum colour colour = GREEN;
const char *name = "a <b>";
uint64_t big = 18446744073709551615u;
__attribute__((noinline)) int leaf(int a, double b) {
  __asm__ volatile("" ::"r"(&first), "r"(grid), "r"(&colour), "r"(&name), "r"(&big) : "memory");
  return a + b;
}
int main(int argc, char **argv) {
  int kept = argc * 1000;
  return leaf(argc + 2, argc / 4.0) + kept + leaf(kept, 0);
}`;
  const EXPECTED = {
    'first.next->key': '-2',
    '(*first.next).delta': '-3',
    'last.flag': '1',
    'last.f': '0.1',
    last: '{key = -2, flag = 1, delta = -3, next = 0x00000000, f = 0.1, u = 1036831949}',
    'last.next->key': 'not mapped',
    grid: '{{1.5, 0, 0}, {0, 0, -2.25}}',
    'grid[last.flag][2]': '-2.25',
    colour: 'GREEN',
    name: expect.stringMatching(/^0x\w{8} "a <b>"$/),
    big: '18446744073709551615',
    a: '3',
    b: '0.25',
    'first.kye': expect.stringMatching(/^A struct node has no member "kye".*key/),
  };

  it.each([
    ['-O0', () => buildFiles({ 'main.c': TYPES }, '-O0')],
    ['-O2', () => buildFiles({ 'main.c': TYPES })],
    ['DWARF 5', () => buildDwarf5({ 'main.c': TYPES })],
  ])('are those of the source with %s', async (_name, build) => {
    const user = debug({ system: smp(), elf: await build() });
    user.stopAt('leaf');
    user.step('breakpoint');
    const { expressions } = user.look({ expressions: Object.keys(EXPECTED) }).variables;
    expect(Object.fromEntries(expressions.map((row) => [row.expression, row.value]))).toEqual(
      EXPECTED,
    );
    const { globals } = user.look({ expanded: ['first', 'first.next'] }).variables;
    expect(globals).toContainEqual(
      expect.objectContaining({ expression: 'first.next->key', depth: 2, type: 'short' }),
    );
    const { bytes, marked, start } = user.look({ memory: 'name' }).memory;
    expect(bytes[marked.address - start + 2]).toBe('<'.charCodeAt(0));
    user.step('breakpoint');
    expect(user.value('a')).toBe('1000');
    user.look({ frame: 1 });
    expect(user.value('kept')).toBe('1000');
  });

  it('of an array of variable length are reached by index', async () => {
    const user = await debugSource(
      'int main(int argc, char **argv) {\n  int some[argc + 2];\n  some[2] = 8;\n  return 0;\n}',
      { flags: '-O0' },
    );
    user.stopAt('main.c:4');
    const { locals } = user.step('breakpoint').variables;
    expect(locals.slice(2)).toMatchObject([{ name: 'some', type: 'int[]', value: '{…}' }]);
    expect(user.value('some[2]')).toBe('8');
  });

  it('are shown without an error when the debug information is damaged', async () => {
    const elf = await buildFiles({ 'main.c': TYPES });
    const sound = debug({ system: smp({ cores: 1 }), elf });
    sound.stopAt('leaf');
    const { cycle, variables } = sound.step('breakpoint');
    const code = parseElf(elf).segments.at(-1).bytes;
    const start = code.byteOffset - elf.byteOffset + code.length;
    const random = new Random(1, 'damage');
    let changed = 0;
    for (let round = 0; round < 60; round++) {
      const damaged = Uint8Array.from(elf);
      for (let count = 0; count < 4; count++)
        damaged[start + random.below(1200)] = random.below(256);
      const user = debug({ system: smp({ cores: 1 }), elf: damaged });
      user.session.describe([]);
      if (JSON.stringify(user.go(cycle).variables) !== JSON.stringify(variables)) changed++;
      user.look({ expressions: Object.keys(EXPECTED), expanded: ['first', 'grid', 'first.next'] });
    }
    expect(changed).toBeGreaterThan(10);
  });
});

describe('the pipeline', () => {
  const ASSEMBLY = `.globl _start
_start:
  li s0, 2
again:
  lw a0, 0(sp)
  addi a1, a0, 1
  mul a2, a1, a1
  addi s0, s0, -1
  bnez s0, again
  li a7, 93
  ecall`;
  const name = (slot) =>
    slot.kind === 'instruction'
      ? slot.text.split(' ')[0]
      : (slot.cause?.label.split(/[ -]/)[0] ?? '');
  const stages = ({ slots }) => slots.map(name).join(' ');

  it('has the stages that a hand calculation gives', async () => {
    const user = await debugSource(ASSEMBLY, { name: 'main.s' });
    user.stopAt('main.s:9');
    user.step('breakpoint');
    const seen = [user.view, ...repeat(10, () => user.step('cycle'))];
    expect(seen.map(({ pipeline }) => stages(pipeline.columns.at(-1)))).toEqual([
      'Branch Branch bnez addi mul',
      'lw Branch Branch bnez addi',
      'addi lw Branch Branch bnez',
      'mul addi lw Branch Branch',
      'mul addi Load lw Branch',
      'addi mul addi Load lw',
      'bnez addi mul addi Load',
      'bnez addi mul Multi addi',
      'bnez addi mul Multi Multi',
      'li bnez addi mul Multi',
      'ecall li bnez addi mul',
    ]);
  });

  it('holds a load in MEM for the whole of its miss', async () => {
    const user = await debugSource(ASSEMBLY, { name: 'main.s', system: smp({ l2: 'none' }) });
    user.stopAt('main.s:7');
    const { columns } = user.step('breakpoint').pipeline;
    const inMemory = columns.filter(({ slots }) => name(slots[3]) === 'lw');
    expect(inMemory.reduce((sum, { cycles }) => sum + cycles, 0)).toBe(107);
    expect(stages(inMemory.find(({ cycles }) => cycles > 100))).toBe('mul addi Load lw Data');
  });
});

it('debugs an endless program through the service: progress, pause, and one session at a time', async () => {
  const { bench, call } = openWorkbench();
  const text = 'volatile int n;\nint main(void) { for (;;) n++; }';
  await call('document.create', { id: 's', kind: 'system', name: 's', body: smp() });
  await call('document.create', {
    id: 'p',
    kind: 'program',
    name: 'p',
    body: makeProgram([{ name: 'main.c', text }]),
  });
  const subject = { system: 's', program: 'p', seed: 0, maxCycles: 1e15 };
  const { session, variables } = await call('debug.open', { subject });
  expect(variables).toEqual(['n']);
  const request = { session, focus: { core: 0 }, breakpoints: [] };
  const progress = new Promise((resolve) =>
    bench.subscribe((event) => event.type === 'debug' && resolve(event.progress)),
  );
  const running = call('debug.move', { ...request, move: { to: 'end' } });
  const { cycle } = await progress;
  await call('debug.pause', { session });
  expect(await running).toMatchObject({ reasons: ['Paused.'], outcome: undefined });
  expect((await running).cycle).toBeGreaterThanOrEqual(cycle);
  expect(await call('run.list')).toEqual([]);
  await call('debug.open', { subject });
  await expect(call('debug.move', { ...request, move: { to: 'here' } })).rejects.toThrow(
    'has ended',
  );
});
