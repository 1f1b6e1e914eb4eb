import { hex } from '../../common/errors';
import type { Table } from '../../machine/engine/metrics';
import type { Drhp } from './drhp';
import { planeName } from './procedure';
import { physicalName } from './timeline';

function logicalPlanes({ table, fabric }: Drhp): Table {
  const planes = [...table.logical.values()].filter(
    ({ design, isIdle, results }) => design || !isIdle || results.size > 0,
  );
  return {
    title: 'Logical planes',
    columns: ['Plane', 'Design', 'On', 'Loads to finish', 'Executions to finish', 'Results'],
    rows: planes
      .sort((a, b) => a.number - b.number)
      .map(({ number, design, planes, loads, executions, results }) => [
        planeName(number),
        design?.name ?? null,
        planes.map((plane) => physicalName(plane.number, fabric.spec.planes)).join(', ') || null,
        loads,
        executions,
        [...results].map(([name, result]) => `${name}: ${result}`).join(', ') || null,
      ]),
  };
}

function jobs({ engines }: Drhp): Table {
  return {
    title: 'Work in hand',
    columns: ['Plane', 'Work', 'State'],
    rows: engines.flatMap(({ name, jobs, awaited }) => {
      const state = awaited ? `waits for ${awaited}` : 'runs';
      return jobs.map((job, index) => [name, job.describe(), index === 0 ? state : 'queued']);
    }),
  };
}

function box({ fabric: { box, spec } }: Drhp): Table {
  return {
    title: 'Full slots of the box',
    columns: ['Slot', 'From', 'Hex', 'Decimal'],
    rows: box.slots.flatMap((word, slot) =>
      word ? [[slot, physicalName(word.from, spec.planes), hex(word.value), word.value | 0]] : [],
    ),
  };
}

export function drhpViews(drhp: Drhp): Table[] {
  const { columns, rows } = drhp.table.table(drhp.fabric.box);
  const valid = rows.filter((_, plane) => drhp.table.planes[plane].owner);
  return [
    { title: 'Plane table', columns, rows: valid },
    logicalPlanes(drhp),
    jobs(drhp),
    box(drhp),
  ];
}
