import { Random } from '@core/machine/engine/random';

/** A loop kernel with the parameters (n, m, a, b, c, ix, f, g, s), and options to split it with. */
export function randomKernel(name, seed) {
  const random = new Random(seed, 'kernel');
  const pick = (...choices) => choices[random.below(choices.length)];
  const index = () =>
    pick('i', 'i', 'i + 1', `i + ${random.below(9)}`, '2 * i', 'n - i', 'i * m', 'i / 2', '3');
  const integer = (depth, conditional) => {
    if (depth === 0)
      return pick(
        `b[${index()}]`,
        `c[${index()}]`,
        conditional ? 'b[i]' : pick('b[ix[i]]', 'b[ix[i + 1] + 2]'),
        pick('i', 'm', `${random.below(100)}u`),
      );
    const [x, y] = [integer(depth - 1, conditional), integer(random.below(depth), conditional)];
    return pick(
      `(${x} ${pick('+', '-', '*', '^', '&', '|')} ${y})`,
      `(${x} ${pick('>>', '<<')} ${random.below(8)})`,
      `((unsigned)${x} ${pick('/', '%')} (${y} | 1u))`,
      `(${x} < ${y} ? ${integer(0, true)} : 5u)`,
    );
  };
  const real = (depth) =>
    depth === 0
      ? pick(`g[${index()}]`, 's', '0.3f', '(float)(b[i] & 255)')
      : `(${real(depth - 1)} ${pick('+', '-', '*', '*', '/')} ${real(random.below(depth))})`;
  // Each statement may appear once, and has its own output.
  const intoA = pick(
    () => `a[${index()}] = ${integer(2)};`,
    () => `a[i] += ${integer(1)};`,
    () => `a[i + ${1 + random.below(12)}] = a[i] + ${integer(1)};`,
    () => `a[i] = a[i + 2] ^ ${integer(1)};`,
    () => `a[ix[i]] = ${integer(1)};`,
    () => `a[ix[i] & 3] += ${integer(1)};`,
    () => `a[i] = ${integer(1)}; a[i + 1] = ${integer(1)};`,
    () => `if (${integer(1)} & 1) a[${index()}] = ${integer(1, true)};`,
    () => `if (b[i] & 2) a[i] = ${integer(1, true)}; else a[i] = 7;`,
  );
  const body = [
    intoA(),
    pick('', `f[${index()}] = ${real(2)};`, `{ float t = ${real(1)}; f[i] = t * t + f[i]; }`),
    pick(
      '',
      `r += ${integer(1)};`,
      `r ^= ${integer(1)};`,
      'if (c[i] & 4) r++;',
      'r = r * 3 + b[i];',
    ),
  ].join('\n    ');
  const head = pick('int i = 0; i < n; i++', 'int i = 1; i <= n; ++i', 'int i = 0; i < n; i += 2');
  const loop = `for (${head}) {\n    ${body}\n  }`;
  const nest = pick(loop, loop, `for (int y = 0; y < m; y++) {\n  ${loop}\n  a[200 + y] = r;\n  }`);
  return {
    source: `unsigned ${name}(int n, int m, unsigned *a, const unsigned *b, const unsigned *c,
    const int *ix, float *f, const float *g, float s) {
  unsigned r = 1;
  ${nest}
  return r;
}\n`,
    options: {
      unroll: 1 + random.below(4),
      threads: 1 + random.below(4),
      doubleBuffer: pick(true, true, false),
    },
  };
}
