import { ESLint } from 'eslint';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import config from '../../eslint.config.mjs';

/** What the project's own configuration says about the layout of the first of these files. */
async function complaints(files) {
  const cwd = mkdtempSync(join(tmpdir(), 'floors-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig: config });
  const [{ messages }] = await eslint.lintFiles(Object.keys(files)[0]);
  return messages
    .filter(({ fatal, ruleId }) => fatal || ruleId?.startsWith('layout/'))
    .map(({ line, message }) => `${line}: ${message}`);
}

describe('floors', () => {
  it.each([
    "import { a } from '../lab/a';",
    "import type { A } from '../lab/a';",
    "import '../lab/a';",
    "export { a } from '../lab/a';",
    "export * as a from '../lab/a';",
    "export type * from '../lab/a';",
    'const a = () => import(`../lab/a`);',
    "type A = import('../lab/a').A;",
    "import { a } from '@core/lab/a';",
    "import { a } from '@core/common/../lab/a';",
  ])('refuses %s from below', async (line) => {
    expect(await complaints({ 'src-core/inspect/b.ts': `\n${line}` })).toEqual([
      '2: inspect may not import lab, which is above it.',
    ]);
  });

  it.each([
    ['machine/cpu/a.ts', '../os/b', 'machine/cpu may not import machine/os, which is above it.'],
    ['compile/a.ts', '../catalogue', 'compile may not import catalogue.ts, which is above it.'],
    [
      'mechanisms/htm/a.ts',
      '../tsvm/b',
      'mechanisms/htm may not import mechanisms/tsvm, which is beside it.',
    ],
    ['lab/a.ts', '@main/b', 'lab may not import src-main/b, which is on no floor of src-core.'],
    ['lab/a.ts', '../../src-renderer/B.vue', 'src-renderer/B.vue, which is on no floor'],
    ['machine/a.ts', 'zod', 'src-core/machine/a.ts is on no floor'],
    ['mechanisms/a.ts', 'zod', 'src-core/mechanisms/a.ts is on no floor'],
    ['laboratory/a.ts', 'zod', 'src-core/laboratory/a.ts is on no floor'],
  ])('refuses %s with an import of %s', async (file, name, message) => {
    const files = { [`src-core/${file}`]: `import('${name}');`, 'src-core/catalogue.ts': '' };
    expect(await complaints(files)).toEqual([expect.stringContaining(message)]);
  });

  it('allows packages, the same floor and those below, and reads no comment or string', async () => {
    const text = `import 'zod'; import './hdl/b'; import '../../compile/c'; import '@core/common/d';
      // import '../../lab/e';
      const text = "import '../../lab/e'";`;
    expect(await complaints({ 'src-core/mechanisms/htm/a.ts': text })).toEqual([]);
  });
});

describe('cycles', () => {
  it('spells a cycle through three folders, though no file is on one', async () => {
    expect(
      await complaints({
        'src-main/a/one.ts': "import '../b/one';",
        'src-main/b/two.ts': "export type C = import('@main/c/deep/one').C;",
        'src-main/c/two.ts': "import type { A } from '../a/two';",
      }),
    ).toEqual([
      '1: Folders form a cycle: src-main/a → src-main/b → src-main/c → src-main/a. ' +
        'src-main/b/two.ts imports src-main/c/deep/one, and src-main/c/two.ts imports src-main/a/two.',
    ]);
  });

  it('finds one between a folder and its parent', async () => {
    expect(
      await complaints({
        'src-core/lab/a.ts': "import './child';",
        'src-core/lab/child/index.ts': "import '@core/lab/b';",
      }),
    ).toEqual([expect.stringContaining('src-core/lab → src-core/lab/child → src-core/lab.')]);
  });

  it('reads the scripts of components', async () => {
    const component = (name) =>
      `<template><p>It's here</p></template>\n<script setup lang="ts" generic="T extends Set<string>">\nimport X from '${name}';\n</script>`;
    expect(
      await complaints({
        'src-renderer/a/A.vue': component('../b/B.vue'),
        'src-renderer/b/B.vue': component('../a/A.vue'),
      }),
    ).toEqual([
      expect.stringMatching(/^3: .* src-renderer\/a → src-renderer\/b → src-renderer\/a/),
    ]);
  });

  it('allows two ways to one folder', async () => {
    expect(
      await complaints({
        'src-main/a/one.ts': "import '../b/one'; import '../c/one'; import './two';",
        'src-main/a/two.ts': "import './one';",
        'src-main/b/one.ts': "import '../c/one';",
        'src-main/c/one.ts': '',
      }),
    ).toEqual([]);
  });
});
