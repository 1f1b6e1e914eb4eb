import { openWorkbench } from './workbench';

/** A workbench, with short ways to edit documents and to read charts and reports. */
export function openReports() {
  const session = openWorkbench();
  const { bench, call } = session;
  return {
    ...session,
    add: (kind, id, name, body) => call('document.create', { kind, id, name, body }),
    edit(id, change, name) {
      const stored = bench.project.findDocument(id);
      return call('document.update', { id, name: name ?? stored.name, body: change(stored.body) });
    },
    async start(id) {
      await call('experiment.start', { id });
      await bench.queue.drained();
    },
    compose: (id) => call('report.compose', { id }),
    async drawn(id) {
      const answer = await call('chart.draw', { id });
      if (answer.problem) throw new Error(answer.problem);
      return { ...answer, values: answer.figure.panels[0].marks.map(({ value }) => value) };
    },
    /** The first row of any table that starts with this cell. */
    row: ({ items }, first) =>
      items
        .flatMap(({ table }) => table?.rows ?? [])
        .find((cells) => cells[0] === first)
        .join(' | '),
  };
}
