import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { makeProgram } from '@core/common/program';
import { toMarkdown } from '@core/lab/reports/text-formats';
import { move, rename, setParameter } from '@core/machine/system/editing';
import { cli } from '../../support/cli';
import { smp } from '../../support/guest';
import { openReports } from '../../support/reports';

const SOURCE = 'int main(void) { return 0; }';
const withLatency = (system, latency) => setParameter(system, ['memory'], 'latency', latency);

/** A system with a slow variant, swept over its cache's size, with a chart and a report. */
async function swept() {
  const session = openReports();
  const { add, start } = session;
  await add('system', 's', 'Mine', withLatency(smp(), 100));
  await add('program', 'p', 'prog', makeProgram([{ name: 'a.c', text: SOURCE }]));
  await add('experiment', 'e', 'Sizes', {
    systems: [{ document: 's' }, { document: 's', name: 'slow', settings: { 'l2.latency': 40 } }],
    programs: ['p'],
    axes: [{ name: 'l1d.size', label: 'L1', values: '2k, 8k' }],
  });
  await add('chart', 'c', 'Chart', {
    experiment: 'e',
    metric: 'cycles * L1 / 1024',
    x: ['L1'],
    series: ['system'],
    filters: { program: ['prog'] },
    baseline: { system: 'Mine', L1: '2KiB' },
  });
  const claim = { claim: 'Slower', published: 2, experiment: 'e', baseline: { system: 'Mine' } };
  await add('report', 'r', 'Report', {
    blocks: [
      { type: 'diagram', document: 's' },
      { type: 'parameters', document: 's' },
      { type: 'chart', document: 'c' },
      { type: 'claims', claims: [{ ...claim, filters: { system: ['slow'], L1: ['2KiB'] } }] },
    ],
  });
  await start('e');
  return session;
}

describe('a report', () => {
  it('shows the systems that were run, and says when the design has changed', async () => {
    const { bench, home, call, edit, start, compose, row } = await swept();
    const before = await compose('r');
    expect(before.notices).toEqual([]);
    expect(row(before, 'l1d')).toContain('Size: 2KiB, 8KiB (varied)');
    expect(before.items[1].picture.svg).toContain('2KiB/8KiB');
    expect(toMarkdown(before)).toContain('| Sizes | slow | l2.latency: 40 cycles |');

    await edit('s', (body) => move(body, new Map([['core', { x: 5, y: 5 }]])));
    await edit('s', (body) => setParameter(body, ['l1d'], 'size', '64KiB'));
    expect((await compose('r')).notices).toEqual([]);

    await edit('s', (body) => withLatency(body, 400));
    const stale = await compose('r');
    expect(row(stale, 'memory')).toContain('Latency: 100 cycles');
    expect(stale.items[1].picture).toEqual(before.items[1].picture);
    expect(stale.notices).toMatchObject([
      { text: expect.stringContaining('memory.latency of Mine'), again: { experiment: 'e' } },
    ]);
    expect((await call('chart.draw', { id: 'c' })).notices).toEqual(stale.notices);
    for (const [file, ...more] of [
      ['r.html'],
      ['r.md'],
      ['c.svg', '--chart'],
      ['c.csv', '--chart'],
    ]) {
      const { stderr } = cli('report', bench.project.path, ...more, '-o', join(home, file));
      expect(stderr).toContain('warning: The design has changed');
      expect(readFileSync(join(home, file), 'utf8')).toContain('The design has changed');
    }

    await start('e');
    const again = await compose('r');
    expect(again.notices).toEqual([]);
    expect(row(again, 'memory')).toContain('Latency: 400 cycles');
  });

  it('tells apart two versions of a system, and one that was not run', async () => {
    const { add, edit, start, compose, row } = await swept();
    await edit('s', (body) => withLatency(body, 400));
    await add('experiment', 'later', 'Later', { systems: [{ document: 's' }], programs: ['p'] });
    await start('later');
    await add('system', 'idle', 'Idle', smp());
    await edit('r', (body) => ({
      blocks: [
        ...body.blocks,
        { type: 'runs', document: 'later' },
        { type: 'parameters', document: 'idle' },
      ],
    }));
    const content = await compose('r');
    expect(row(content, 'Sizes')).toContain('memory.latency: 100 cycles');
    expect(row(content, 'Later')).toContain('memory.latency: 400 cycles');
    expect(toMarkdown(content)).toContain('Idle, as on the canvas (no run in this report used it)');
  });

  it('outlives its program’s edits and its system', async () => {
    const { call, edit, compose, row } = await swept();
    await edit('p', (body) => ({ ...body, flags: '-O0', arguments: '7' }));
    const edited = await compose('r');
    expect(edited.notices[0].text).toContain('the compiler flags of prog, the arguments of prog');
    expect(row(edited, 'Program prog')).toContain('flags: -O2; arguments: none');

    await call('document.remove', { id: 's' });
    const content = await compose('r');
    expect(row(content, 'memory')).toContain('Latency: 100 cycles');
    expect(content.notices[0].text).toContain('has been deleted');
    expect(content.notices[0].again).toBeUndefined();
  });

  it('takes a timeline’s system from its run', async () => {
    const { call, add, edit, run } = await swept();
    const { id } = await run();
    await edit('s', (body) => withLatency(body, 400));
    await add('report', 't', 'Timeline', {
      blocks: [
        { type: 'timeline', runs: [id] },
        { type: 'parameters', document: 's' },
      ],
    });
    const text = String(
      Buffer.from(await call('export.report', { id: 't', format: 'md' }), 'base64'),
    );
    expect(text).toContain(`The design has changed since run ${id}: memory.latency of Mine`);
    expect(text).toMatch(/^\| memory .*Latency: 100 cycles/m);
  });
});

describe('charts and claims', () => {
  it('follow every renaming, before and after running again', async () => {
    const { call, edit, start, compose, row, drawn } = await swept();
    const { values } = await drawn('c');
    const claim = row(await compose('r'), 'Slower');
    expect(values[0]).toBe(1);
    expect(values[2]).toBeGreaterThan(1);

    // The two systems swap their names.
    await edit('s', (body) => rename(body, 'l1d', 'data'), 'slow');
    await edit('p', (body) => body, 'empty');
    await edit('e', ({ systems, axes, ...rest }) => ({
      ...rest,
      systems: [systems[0], { ...systems[1], name: 'Mine' }],
      axes: [{ ...axes[0], label: 'Cache size' }],
    }));
    for (const step of ['before', 'after']) {
      expect(await drawn('c'), step).toMatchObject({
        values,
        notices: [],
        figure: { series: ['slow', 'Mine'], xTitle: 'Cache size' },
      });
      expect(row(await compose('r'), 'Slower'), step).toBe(claim);
      expect((await call('experiment.preview', { id: 'e' })).outdated).toBe(false);
      await start('e');
    }
  });

  it('stay with their system when another is taken out', async () => {
    const { edit, start, drawn } = await swept();
    await edit('c', () => ({ experiment: 'e', x: ['L1'], filters: { system: ['slow'] } }));
    const { values } = await drawn('c');
    await edit('e', (body) => ({
      ...body,
      systems: [{ ...body.systems[1], name: 'other' }],
      axes: [{ ...body.axes[0], label: 'size' }],
    }));
    expect(await drawn('c')).toMatchObject({
      values,
      figure: { xTitle: 'size', notes: ['Only system = slow.'] },
    });
    await start('e');
    expect(await drawn('c')).toMatchObject({ values, figure: { notes: ['Only system = other.'] } });
  });
});
