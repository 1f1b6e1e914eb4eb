import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { reference } from '../../scripts/reference';
import { PAGES } from '../support/manual';

it('the reference is current (npm run docs)', () => {
  expect(readFileSync('docs/reference.md', 'utf8')).toBe(reference());
});

it('every page is listed in the README, and every link leads somewhere', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(PAGES.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
  for (const page of PAGES) {
    const targets = [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]+)[#)]/g)].map((match) =>
      join(dirname(page), match[1]),
    );
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  }
});

it('every link to a heading finds it', () => {
  const anchorsOf = (page) =>
    [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, '')
        .replaceAll(' ', '-'),
    );
  for (const page of PAGES) {
    for (const [link, file, anchor] of readFileSync(page, 'utf8').matchAll(
      /\]\(([\w./-]*)#(.*?)\)/g,
    ))
      expect(anchorsOf(file ? join(dirname(page), file) : page), `${page}: ${link}`).toContain(
        anchor,
      );
  }
});
