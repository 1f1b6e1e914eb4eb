import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { reference } from '../../scripts/reference';

it('the reference is current (npm run docs)', () => {
  expect(readFileSync('docs/reference.md', 'utf8')).toBe(reference());
});

it('every page is listed in the README, and every link leads somewhere', () => {
  const pages = readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  expect(pages.filter((page) => !readFileSync('README.md', 'utf8').includes(`(${page})`))).toEqual(
    [],
  );
  for (const page of ['README.md', ...pages]) {
    const targets = [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]+)[#)]/g)].map((match) =>
      join(dirname(page), match[1]),
    );
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  }
});
