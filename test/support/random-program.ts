import fc from 'fast-check';

const SCALARS = ['p', 'q', 'u', 'v', 'w', 'total', 'narrow', 'wide'];
const ARRAYS = ['a', 'b', 'c', 'left', 'right', 'bytes'];

/** A sequential program with a function `kernel`, which it calls three times. It has no undefined behaviour. */
export function randomProgram(seed) {
  const draws = fc.sample(fc.noBias(fc.nat(1 << 20)), { seed, numRuns: 4000 });
  const below = (count) => draws.pop() % count;
  const pick = (choices) => choices[below(choices.length)];
  const either = (...makers) => pick(makers)();
  const several = (most, make) => Array.from({ length: 1 + below(most) }, make).join('\n');
  let names = 0;

  const near = (counters) => `${pick(counters)} + ${below(6)}`;
  const index = (counters) =>
    counters.length > 0 && below(8) > 0
      ? near(counters)
      : either(
          () => below(24),
          () => `${pick(SCALARS)} % 24`,
        );
  const element = (counters) =>
    below(5) > 0 ? `${pick(ARRAYS)}[${index(counters)}]` : `few[${below(6)}]`;
  function value(counters, depth = 2) {
    const inner = () => value(counters, depth - 1);
    if (depth === 0)
      return either(
        () => pick([...SCALARS, ...counters]),
        () => pick(SCALARS),
        () => `${below(99)}u`,
        () => element(counters),
      );
    return either(
      () => `(${inner()} ${pick(['+', '-', '^', '|'])} (unsigned)${inner()})`,
      () => `((unsigned)${inner()} * ${inner()})`,
      () => `(${inner()} / ${2 + below(7)}u)`,
      () => `mix(${inner()})`,
      inner,
    );
  }
  const test = (counters) => `${value(counters, 1)} % 4 ${pick(['<', '==', '>='])} ${1 + below(2)}`;
  const assignment = (counters) =>
    either(
      () => `${pick(SCALARS)} ${pick(['=', '=', '+=', '^='])} ${value(counters)};`,
      () => `${pick(SCALARS)} = ${pick([...SCALARS, '7'])};`,
      () => `${element(counters)} ${pick(['=', '+='])} ${value(counters)};`,
      () => `real = real * 0.5f + ${value(counters, 1)} % 16 / 3.0;`,
    );

  function counted(counters, body) {
    const i = `i${names++}`;
    const header = either(
      () => `int ${i} = ${below(3)}; ${i} < ${2 + below(12)}; ${i}++`,
      () => `int ${i} = 0; ${i} <= n; ${i} += ${1 + below(2)}`,
      () => `int ${i} = n - 1; ${i} >= 0; ${i}--`,
    );
    return `for (${header}) {\n${body([...counters, i], i)}\n}`;
  }

  /** Bodies that are likely to be split by iteration. */
  function regular(_, i) {
    const [one, other, third] = [pick(ARRAYS), pick(ARRAYS), pick(ARRAYS)];
    const at = () => near([i]);
    return either(
      () => `${one}[${i}] = mix(${other}[${i}]) + ${pick(SCALARS)};`,
      () =>
        `${one}[${at()}] = ${one}[${at()}] + 1;\n${other}[${i}] ^= mix(mix(${third}[${at()}]));`,
      () =>
        `u = mix(${one}[${at()}]);\nif (u & 1) ${other}[${i}] = u;\n${pick(['total +=', 'v ^=', 'w = w * 3 +', 'if (u & 2) w ='])} u;`,
      () =>
        `${pick(['real', `${one}[${i} + 1]`])} = ${pick(['real / 2', `${one}[${i}] % 9`])} + mix(${other}[${i}]) % 64 / 3.0f;`,
      () => `${one}[${i} + 5] = mix(${i} + p);\n${other}[${i}] = mix(${one}[${at()}]);`,
      () =>
        `for (int j = 0; j < 3; j++) grid[${i} + 1][j] += grid[${i} + ${below(3)}][j] + q;\n${one}[${i}] = mix(mix(mix(q) + ${i}));`,
    );
  }

  function statements(counters, depth, inLoop) {
    return several(depth === 3 ? 7 : 4, () => {
      if (depth === 0 || below(2) === 0) return assignment(counters);
      const inner = (loops = inLoop, all = counters) => statements(all, depth - 1, loops);
      const k = `k${names++}`;
      return either(
        () => `if (${test(counters)}) {\n${inner()}\n}`,
        () => `if (${test(counters)}) {\n${inner()}\n} else {\n${inner()}\n}`,
        () => counted(counters, (all) => inner(true, all)),
        () => counted(counters, regular),
        () => counted(counters, regular),
        () =>
          `for (int j = ${below(2)}; j < ${4 + below(2)}; j++) ${pick(['', 'if (a[j] & 1)'])} few[j + ${below(2)}] ${pick(['=', '+='])} mix(${pick(['j', 'p', 'few[j]', 'few[j + 1]', 'b[j]'])});`,
        () => `for (int j = 0; j < 6; j++) b[j] += few[${pick(['j', '5 - j', 'u % 6'])}];`,
        () => `int ${k} = 0;\nwhile (${k} < 3 && ${test(counters)}) {\n${k}++;\n${inner(true)}\n}`,
        () => `int ${k} = 0;\ndo {\n${k}++;\n${inner(true)}\n} while (${k} < 3);`,
        () =>
          `if (${test(counters)} && ${test(counters)}) ${inLoop ? pick(['break', 'continue']) : 'return u'};`,
      );
    });
  }

  return `int printf(const char *, ...);
static unsigned a[24], b[24], grid[24][3], total, factor = 77;
static unsigned char bytes[24];
static float real;
static unsigned mix(unsigned x) { return x * factor + x / 7; }
static unsigned kernel(unsigned p, unsigned q, int n, unsigned *left, unsigned *right) {
unsigned u = 1, v = p + 2, w = q * 3, c[24] = {5, 6}, few[6] = {q};
unsigned short narrow = p;
unsigned long long wide = q;
${statements([], 3, false)}
${statements([], 3, false)}
for (int i = 0; i < 24; i++) total += c[i] * i + few[i % 6];
return p + 3 * q + 5 * u + 7 * v + 11 * w + narrow + (wide >> 9);
}
int main(void) {
  unsigned mine[24], yours[24];
  for (int i = 0; i < 24; i++) a[i] = i, b[i] = mix(i), mine[i] = i * i, yours[i] = 9 - i;
  for (int call = 0; call < 3; call++) {
    unsigned result = kernel(call + ${below(99)}, mix(call), call * 6, mine, ${pick(['yours', 'yours', 'yours', 'mine', 'a'])}), sum = 0;
    for (int i = 0; i < 24; i++) sum = sum * 31 + a[i] + 3 * b[i] + 5 * mine[i] + 7 * yours[i] + bytes[i] + grid[i][i % 3];
    printf("%u %u %u %u\\n", result, total, sum, (unsigned)(real * 65536));
    factor += 2, a[call] = result;
  }
}
`;
}
