import { abridge } from '../../common/text';
import type { SystemFile } from '../../machine/system/system-file';
import type { ReportItem } from './content';
import { drawSystem } from './diagram';
import {
  byStructure,
  differenceTable,
  parameterTable,
  systemsOf,
  type ShownRun,
} from './shown-systems';

type SystemBlock = 'diagram' | 'parameters';

/** Where components lie is no part of a design, so a picture may follow the canvas. */
function placedLike(system: SystemFile, canvas: SystemFile | undefined): SystemFile {
  const components = system.components.map((entry) => ({
    ...entry,
    position: canvas?.components.find(({ id }) => id === entry.id)?.position,
  }));
  return components.every(({ position }) => position) ? { ...system, components } : system;
}

/** The diagrams or the parameter tables of a system, as these runs had it. Captions have no number yet. */
export function itemsAsRun(
  type: SystemBlock,
  name: string,
  runs: readonly ShownRun[],
  canvas?: SystemFile,
): ReportItem[] {
  const groups = byStructure(runs);
  return groups.flatMap((group): ReportItem[] => {
    const systems = systemsOf(group);
    const origins = abridge(group.map(({ origin }) => origin));
    const subject = `${name}, as run${groups.length > 1 ? ` in ${origins}` : ''}`;
    if (type === 'diagram') {
      const picture = drawSystem(placedLike(systems[0], canvas), systems.slice(1));
      const notes = systems.length > 1 ? ['Where the runs differ, a box spans their values.'] : [];
      return [{ type: 'picture', picture, caption: subject, notes }];
    }
    return [
      parameterTable(`Parameters of ${subject}`, systems),
      differenceTable(`How the runs of ${name} differ`, group),
    ]
      .filter(({ rows }) => rows.length > 0)
      .map((table) => ({ type: 'table', table, caption: table.title }));
  });
}

/** The same for a system that none of the report's runs used. */
export function itemsAsDrawn(type: SystemBlock, name: string, canvas: SystemFile): ReportItem[] {
  const subject = `${name}, as on the canvas (no run in this report used it)`;
  if (type === 'diagram')
    return [{ type: 'picture', picture: drawSystem(canvas), caption: subject, notes: [] }];
  const table = parameterTable(`Parameters of ${subject}`, [canvas]);
  return [{ type: 'table', table, caption: table.title }];
}
