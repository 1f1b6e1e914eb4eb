import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { setParameter } from '@core/machine/system/editing';
import { listStudies } from '@main/service/studies';
import { CLAIMS_PAGE, claimsPage } from '../../support/claims-page';
import { cli } from '../../support/cli';
import { scratch } from '../../support/guest';
import { openReports } from '../../support/reports';

const measured = new Map();

it.each(listStudies().map(({ name }) => name))(
  'the study %s measures every claim and draws every chart',
  (name) => {
    const report = join(scratch(), 'report.html');
    const result = cli('study', name, '--json', '--report', report);
    expect(result.status, result.stderr).toBe(0);
    expect(result.json()).toMatchObject({ name, changed: false });
    measured.set(name, result.json().claims);
    expect(result.json().claims.length).toBeGreaterThan(0);
    for (const claim of result.json().claims) {
      expect(claim).toMatchObject({
        measured: expect.any(Number),
        verdict: expect.stringMatching(/^(exact|close|same-direction|differs)$/),
      });
      const hasRatio = typeof claim.published === 'number' && claim.published !== 0;
      expect(claim.ratio).toBe(hasRatio ? claim.measured / claim.published : null);
      if (/same-direction|differs/.test(claim.verdict))
        expect(claim.note, claim.claim).not.toBe('');
    }
    expect(readFileSync(report, 'utf8')).not.toMatch(
      /class="problem"|points? (failed|not run|not drawn|with no)/,
    );
  },
  400_000,
);

it('the manual has the figures of every study (npm run golden)', async () => {
  const studies = listStudies().map((study) => ({ ...study, claims: measured.get(study.name) }));
  await expect(await claimsPage(studies)).toMatchFileSnapshot(resolve(CLAIMS_PAGE));
});

describe('a changed study', () => {
  const ORIGINAL = readFileSync('resources/studies/sprcp-threads.json', 'utf8');
  const { method, claims } = JSON.parse(ORIGINAL);

  function runCopy(change) {
    const study = JSON.parse(ORIGINAL);
    change(study);
    const [file, report] = ['copy.json', 'report.md'].map((name) => join(scratch(), name));
    writeFileSync(file, JSON.stringify(study));
    const result = cli('study', file, '--json', '--report', report);
    expect(result.status, result.stderr).toBe(0);
    return { ...result.json(), stderr: result.stderr, report: readFileSync(report, 'utf8') };
  }

  const slowMemory = (study) => (Object.values(study.systems)[0].settings['memory.latency'] = 400);

  it('is marked, and keeps only the texts that were written for it', () => {
    const result = runCopy((study) => {
      slowMemory(study);
      study.claims[1].note = 'Memory is slow here.';
    });
    expect(result).toMatchObject({ changed: true, changes: ['systems'] });
    expect(result.claims.map(({ note }) => note)).toEqual(['', 'Memory is slow here.', '', '', '']);
    expect(result.stderr).toContain('This study has been changed');
    expect(result.report).toMatch(/^# .* \(changed\)/);
    expect(result.report).not.toContain(method[1].slice(0, 40));
    expect(result.report).toContain('## Method\n\n“Core against EXU” ran flops');
    expect(result.report).toMatch(/^\| memory .*Latency: 400 cycles/m);
  });

  it('is not one whose numbers are spelt otherwise, nor a user’s own', () => {
    const respelt = runCopy((study) => {
      study.version = '1';
      study.claims[0].published = '1.30';
      study.experiments['Core against EXU'].maxCycles = '10000000';
      study.experiments['Core against EXU'].seeds = 0;
      Object.values(study.systems)[0].settings.units = '1.0';
    });
    expect(respelt.changed).toBe(false);
    expect(respelt.claims[0]).toMatchObject({ published: 1.3, note: claims[0].note });
    expect(respelt.report).toContain(`${respelt.within} of ${respelt.figures} published figures`);

    const own = runCopy((study) => {
      slowMemory(study);
      Object.assign(study, { title: 'Mine', summary: 'Why?', method: ['With slow memory.'] });
      for (const claim of study.claims) claim.note = '';
    });
    expect(own.changed).toBe(false);
    expect(own.report).toContain('With slow memory.');
  });

  it('is marked in the window for as long as its design or its runs differ', async () => {
    const { bench, call, edit, start, compose } = openReports();
    const [system, experiment, chart] = [
      '1 core with 1 SPRCP',
      'Core against EXU',
      'Speed-up over the core',
    ];
    const changes = async () =>
      /in its (.*?)\./.exec((await compose('report')).notices[0]?.text)?.[1];
    const changesAfter = async (id, change) => {
      const { body } = bench.project.findDocument(id);
      await edit(id, change);
      const found = await changes();
      await edit(id, () => body);
      return found;
    };
    await call('study.open', { name: 'sprcp-threads' });
    await bench.queue.drained();
    await edit('sum', (body) => body, 'total');
    await edit(experiment, (body) => ({ ...body, axes: [{ ...body.axes[0], label: 'kind' }] }));
    expect(await changes()).toBeUndefined();
    expect(await changesAfter('sum', (body) => ({ ...body, flags: '-O1' }))).toBe('programs');
    expect(await changesAfter(experiment, (body) => ({ ...body, seeds: '1' }))).toBe('experiments');
    expect(await changesAfter(chart, (body) => ({ ...body, metric: 'instructions' }))).toBe(
      'charts',
    );

    const { body } = bench.project.findDocument(system);
    await edit(system, () => setParameter(body, ['memory'], 'latency', 400));
    await start(experiment);
    expect(await changes()).toBe('systems');
    await edit(system, () => body);
    expect(await changes()).toBe('runs');
    await start(experiment);
    expect(await changes()).toBeUndefined();
    expect(JSON.stringify(await compose('report'))).toContain(claims[0].note);
  });
});
