import { join } from 'node:path';
import { expect, it } from 'vitest';
import { makeProgram } from '@core/common/program';
import { smp } from '../../support/guest';
import { openWorkbench } from '../../support/workbench';

async function sweptProject() {
  const session = openWorkbench();
  const { bench, call } = session;
  const blob = await call('blob.put', { base64: btoa('41') });
  const bodies = {
    system: smp({ cores: 1 }),
    program: makeProgram([{ name: 'a.c', text: 'int main(void) { return 0; }' }]),
    experiment: {
      systems: [{ document: 'system' }],
      programs: ['program'],
      axes: [{ name: 'memory.latency', values: '50, 100' }],
    },
    chart: { experiment: 'experiment', x: ['memory.latency'] },
  };
  for (const [kind, body] of Object.entries(bodies))
    await call('document.create', { id: kind, kind, name: kind, body });
  await call('experiment.start', { id: 'experiment' });
  await bench.queue.drained();
  const body = { ...bodies.program, inputs: [{ name: 'in', blob, size: 2 }] };
  await call('document.create', { id: 'reader', kind: 'program', name: 'reader', body });
  return { ...session, blob, body };
}

it('brings deleted documents back whole and in their places, after Save As too', async () => {
  const { home, bench, call } = await sweptProject();
  const documents = bench.project.documents();
  const chart = await call('chart.draw', { id: 'chart' });
  expect(chart.figure.panels[0].marks.map(({ count }) => count)).toEqual([1, 1]);
  const removed = ['experiment', 'reader', 'system'];
  for (const id of removed) await call('document.remove', { id });
  await call('document.create', { id: 'new', kind: 'report', name: 'new', body: { blocks: [] } });
  await call('project.saveAs', { path: join(home, 'copy'), replace: false });
  for (const id of removed.reverse()) await call('document.restore', { id });
  const restored = await call('document.restore', { id: 'experiment' });
  expect(restored).toEqual([...documents, expect.objectContaining({ id: 'new' })]);
  expect(await call('chart.draw', { id: 'chart' })).toEqual(chart);
  await expect(call('document.restore', { id: 'never' })).rejects.toThrow('cannot be brought back');
});

it.each(['deleted', 'edited'])(
  'keeps the input of a program that was %s until the project closes',
  async (how) => {
    const { bench, call, blob, body } = await sweptProject();
    const [first, second] = await call('experiment.runs', { id: 'experiment' });
    if (how === 'deleted') await call('document.remove', { id: 'reader' });
    else await call('document.update', { id: 'reader', name: 'r', body: { ...body, inputs: [] } });
    await call('document.remove', { id: 'experiment' });
    // Deleting a run clears away the files that nothing refers to.
    await call('run.remove', { ids: [first] });
    expect(atob(await call('blob.get', { hash: blob }))).toBe('41');
    await call('document.restore', { id: 'experiment' });
    expect(bench.project.points.list('experiment').map(({ run }) => run)).toEqual([null, second]);

    await call('project.open', { path: bench.project.path });
    await call('run.remove', { ids: [second] });
    await expect(call('blob.get', { hash: blob })).rejects.toThrow('missing');
  },
);
