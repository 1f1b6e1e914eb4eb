import { describe, expect, it } from 'vitest';
import { schedule } from '@core/compile/hardware/schedule';
import { FINISHED, StateMachine } from '@core/compile/hardware/state-machine';
import { DATA_PATH_PARAMETERS } from '@core/compile/hardware/units';
import { defaultsOf } from '@core/machine/system/graph';
import { Toolchain } from '@main/service/toolchain/toolchain';
import { runC } from '../../support/guest';

const toolchain = new Toolchain();

const build = (source) =>
  toolchain.build({
    flags: '-O2',
    files: [
      { name: 'main.c', text: 'int main(void) { return 0; }' },
      { name: 'a.lsu', text: '.hardware "a.hw.c"\n.thread f\nhalt' },
      { name: 'a.hw.c', text: `#include <corewright/exu.h>\n${source}` },
    ],
  });

async function scheduled(source, spec = {}) {
  const { hardware, log } = await build(source);
  expect(hardware['a.lsu'], log).toBeDefined();
  return schedule(hardware['a.lsu'][0], { ...defaultsOf(DATA_PATH_PARAMETERS), ...spec });
}

function execute(plan, inputs) {
  const outputs = [];
  const machine = new StateMachine(plan, {
    portOf: (name) =>
      name.startsWith('exu_in') ? (index) => inputs[index] : (at, value) => (outputs[at] = value),
  });
  let cycles = 0;
  for (let step; (step = machine.advance()) !== FINISHED;) cycles += step;
  return { outputs, cycles };
}

describe('scheduling', () => {
  const SUMS = `void f(void) {
    float a = exu_in_float(0), b = exu_in_float(1), c = exu_in_float(2), d = exu_in_float(3);
    exu_out_float(0, (a + b) / (c + d));
  }`;
  const [ONE, TWO, THREE] = [0x3f800000, 0x40000000, 0x40400000];

  it.each([
    [{ schedule: 'sequential' }, 4 + 12 + 12 + 28 + 1, 1],
    [{}, 1 + 12 + 12 + 28 + 1, 1],
    [{ floatAdders: 8 }, 1 + 12 + 28 + 1, 2],
    [{ pipelined: true }, 1 + 13 + 28 + 1, 1],
    [{ floatAdders: 2, registerPorts: 1 }, 4 + 12 + 28 + 1, 2],
    [{ floatAdders: 2, floatAddLatency: 2, floatDivideLatency: 5 }, 1 + 2 + 5 + 1, 2],
  ])('%o takes %i cycles on %i adders', async (spec, cycles, adders) => {
    const plan = await scheduled(SUMS, spec);
    expect(plan.units.floatAdders).toBe(adders);
    expect(execute(plan, [THREE, THREE, ONE, ONE])).toEqual({ outputs: [THREE], cycles });
  });

  it('is what runs: an operation moved before its input is ready computes something else', async () => {
    const plan = await scheduled(SUMS);
    expect(execute(plan, [TWO, TWO, ONE, ONE]).outputs).toEqual([TWO]);
    plan.blocks[0].placements.find(({ operation }) => operation.kind === 'fdiv').start--;
    expect(execute(plan, [TWO, TWO, ONE, ONE]).outputs).not.toEqual([TWO]);
  });
});

it('computes what the same C does on a core', async () => {
  const source = `
#include <math.h>
#include <stdlib.h>
static const struct { short low; unsigned char bytes[3]; float scale; } TABLE[2] = {{-3, "a\\\\\\"", 1.5f}, {9, {200}, -2}};
static unsigned bits(float x) { union { float f; unsigned u; } both = {x}; return x != x ? 1 : both.u; }
static int steps(unsigned x) { int n = 0; for (; x > 1 && n < 50; n++) x = x & 1 ? 3 * x + 1 : x / 2; return n; }
void f(void) {
  int a = exu_in(0), b = exu_in(1), k = 0, counts[8] = {0}, primes[5] = {2, 3, 5, 7, 11};
  unsigned u = a, v = b;
  float x = exu_in_float(0), y = exu_in_float(1), small = (a % 1000) / 7.0f;
#define OUT(value) exu_out(k++, value)
  OUT(u * v); OUT(u / (v | 1)); OUT(a % (b | 2)); OUT(a >> (b & 31)); OUT(u << 7 | u >> 25);
  OUT((long long)a * b >> 32); OUT((unsigned long long)u * v % 1000003); OUT((signed char)a * (unsigned short)b);
  OUT(a < b ? a : b); OUT(u > v ? u - v : 0); OUT(abs(a >> 1)); OUT((a > b) - (a < b)); OUT(steps(u));
  OUT(__builtin_popcount(u)); OUT(__builtin_clz(u | 1)); OUT(__builtin_ctz(u | 1 << 30)); OUT(__builtin_bswap32(u));
  OUT(bits(x + y)); OUT(bits(x * y)); OUT(bits(x / y)); OUT(bits(x * y + small)); OUT(bits(sqrtf(fabsf(x))));
  OUT(bits(-x)); OUT(bits(copysignf(small, y))); OUT(bits(fmaxf(small, 3))); OUT(x < y); OUT(!(x >= y)); OUT(x != y);
  OUT(!!isnan(x) + 2 * !!isinf(x) + 4 * !!isnormal(x)); OUT((int)small); OUT(bits(u)); OUT(bits((short)a));
  for (int i = 0; i < 10; i++) counts[u >> 3 * i & 7] += primes[(v >> i) % 5]++;
  OUT(counts[v & 7]); OUT(TABLE[u & 1].low + TABLE[v & 1].bytes[u % 3]); OUT(bits(TABLE[u & 1].scale));
  switch (u & 7) { case 0: OUT(b); break; case 3: case 4: OUT(a ^ b); break; default: OUT(-1); }
}`;
  const special = [0, 1, 0x80000001, 0xfffffffb, 0x7f800000, 0x7fc00000, 0x3f800001, 0x00400000];
  const spread = Array.from({ length: 10 }, (_, at) => Math.imul(at + 1, 0x9e3779b9) >>> 0);
  const values = [...special, ...spread];
  const pairs = values.flatMap((a) => values.map((b) => [a, b]));
  const { stdout } = await runC(`
static volatile union { int i; float f; } in[2];
static int exu_in(int at) { return in[at].i; }
static float exu_in_float(int at) { return in[at].f; }
static unsigned out[64], count;
static void exu_out(int at, int value) { out[at] = value, count = at + 1; }
${source}
int main(void) {
  static const unsigned pairs[][2] = {${pairs.map((pair) => `{${pair}}`)}};
  for (int at = 0; at < ${pairs.length}; at++) {
    in[0].i = pairs[at][0], in[1].i = pairs[at][1];
    f();
    for (int k = 0; k < count; k++) printf(k + 1 < count ? "%u," : "%u\\n", out[k]);
  }
}`);
  for (const spec of [{}, { schedule: 'sequential' }, { pipelined: true, alus: 1 }]) {
    const plan = await scheduled(source, spec);
    expect(pairs.map((pair) => String(execute(plan, pair).outputs))).toEqual(
      stdout.trim().split('\n'),
    );
  }
}, 60_000);

it.each([
  [
    'int g(int n) { return n < 2 ? n : g(n - 1) + g(n - 2); }',
    'exu_out(0, g(exu_in(0)));',
    /recursive/,
  ],
  ['int puts(const char *);', 'puts("x");', /calls puts/],
  ['int shared;', 'exu_out(0, shared);', /shared is a variable in memory/],
  ['', 'exu_out_float(0, exu_in_float(0) * 0.1);', /single precision/],
  ['', 'exu_out(0, *(int *)exu_in(0));', /no way to memory/],
  ['', 'volatile int a[exu_in(0)]; a[1] = 2;', /must be a constant/],
  ['', '__asm__ volatile("nop");', /assembly/],
  ['', 'exu_out(0, missing);', /undeclared/],
])('refuses %s %s', async (before, statement, reason) => {
  const { elf, diagnostics } = await build(`${before}\nvoid f(void) {\n${statement}\n}`);
  expect(elf).toBeUndefined();
  expect(diagnostics).toMatchObject([
    {
      file: 'a.hw.c',
      line: reason.source === 'recursive' ? expect.any(Number) : 4,
      message: expect.stringMatching(reason),
    },
  ]);
});
