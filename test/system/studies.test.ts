import { listStudies } from '@main/service/studies';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli } from '../support/cli';
import { scratch } from '../support/guest';

it.each(listStudies().map(({ name }) => name))(
  'the study %s measures every claim and draws every chart',
  (name) => {
    const report = join(scratch(), 'report.html');
    const result = cli('study', name, '--json', '--report', report);
    expect(result.status, result.stderr).toBe(0);
    expect(result.json().name).toBe(name);
    expect(result.json().claims.length).toBeGreaterThan(0);
    for (const claim of result.json().claims) {
      expect(claim).toMatchObject({
        measured: expect.any(Number),
        verdict: expect.stringMatching(/^(exact|close|same-direction|differs)$/),
      });
      if (/same-direction|differs/.test(claim.verdict))
        expect(claim.note, claim.claim).not.toBe('');
    }
    expect(readFileSync(report, 'utf8')).not.toMatch(
      /class="problem"|points? (failed|not run|not drawn|with no)/,
    );
  },
  400_000,
);
