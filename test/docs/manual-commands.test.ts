import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/guest';
import {
  blocksOf,
  commandsOf,
  isCovered,
  outputPattern,
  PAGES,
  patched,
  readBlocks,
} from '../support/manual';
import { lacks } from '../support/tools';

/** Its blocks are what `--help` prints, and docs.test.ts compares them. */
const GENERATED = 'docs/reference.md';
const CHECKOUT = /^(src-|bin$|scripts$|resources$|LICENSE$|.*\.(json|m?ts)$)/;

/** A folder to stand for the checkout. A page that changes the sources gets a copy of them. */
function setStage(page, blocks) {
  const [folder, tools] = [scratch(), scratch()];
  const changesSources = blocks.some(({ file }) => file?.startsWith('src-'));
  const copied = changesSources ? fs.readdirSync('.').filter((name) => CHECKOUT.test(name)) : [];
  for (const name of copied) fs.cpSync(name, join(folder, name), { recursive: true });
  for (const name of ['bin', 'resources', 'node_modules'].filter((each) => !copied.includes(each)))
    fs.symlinkSync(resolve(name), join(folder, name));
  fs.symlinkSync(join(folder, 'bin/corewright.js'), join(tools, 'corewright'));
  const readersFiles = join('test/fixtures/manual', basename(page, '.md'));
  if (fs.existsSync(readersFiles)) fs.cpSync(readersFiles, folder, { recursive: true });
  const PATH = [tools, dirname(process.execPath), process.env.PATH].join(delimiter);
  return { folder, env: { ...process.env, PATH, COREWRIGHT_HOME: tools } };
}

/** Does what a reader would, from the top of the page down. */
function follow(page, blocks) {
  const { folder, env } = setStage(page, blocks);
  const unused = new Set();
  for (const block of blocks.filter(({ excuse }) => !excuse)) {
    if (block.file) {
      const path = join(folder, block.file);
      const isDiff = block.language === 'diff';
      fs.mkdirSync(dirname(path), { recursive: true });
      fs.writeFileSync(
        path,
        isDiff ? patched(fs.readFileSync(path, 'utf8'), block.text) : block.text,
      );
      unused.add(block.file);
    }
    if (block.needs.some((tool) => lacks(tool, tool))) continue;
    for (const { command, output } of commandsOf(block)) {
      const { status, stdout } = spawnSync(
        'bash',
        ['-eo', 'pipefail', '-c', `exec 2>&1\n${command}`],
        {
          cwd: folder,
          env,
          encoding: 'utf8',
          timeout: 300_000,
          maxBuffer: 1 << 26,
        },
      );
      const where = `${page}:${block.line}: ${command}\n${stdout.slice(-3000)}`;
      expect(status, where).toBe(block.status);
      if (output !== undefined) expect(stdout, where).toMatch(outputPattern(output));
      unused.clear();
    }
  }
  expect([...unused], `${page} shows files, and no command after them`).toEqual([]);
}

describe.each(PAGES.filter((page) => page !== GENERATED))('%s', (page) => {
  const blocks = readBlocks(page);

  it('says why, of each block that is not run', () => {
    const bare = blocks.filter((block) => !isCovered(block));
    expect(bare.map(({ line, text }) => `${page}:${line}: ${text}`)).toEqual([]);
  });

  if (blocks.length > 0) it('can be followed', () => follow(page, blocks), 600_000);
});

describe('the check of a page', () => {
  const fence = (language, text) => `\`\`\`${language}\n${text}\n\`\`\`\n`;
  const following = (markdown) => () => follow('page.md', blocksOf(markdown));

  it('fails on a failing command, on other output, and on an unused file', () => {
    expect(following(fence('console', '$ seq 8 12\n8\n…\n1…'))).not.toThrow();
    expect(following(fence('console', '$ seq 8 12\n8\n…\n11'))).toThrow();
    expect(following(fence('console', '$ echo unseen'))).toThrow();
    expect(following(fence('sh', 'false\ntrue'))).toThrow();
    expect(following(fence('c', '// main.c'))).toThrow('no command after');
  });

  it('finds blocks that have no reason', () => {
    const markdown = `${fence('', 'a')}\n    b\n\n<!-- not run: it opens a window -->\n\n${fence('', 'c')}`;
    expect(blocksOf(markdown).map(isCovered)).toEqual([false, true, false]);
  });
});
