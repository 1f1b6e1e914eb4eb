import { InputError } from '../../common/errors';
import { freshName } from '../../common/text';
import type { ParameterValue } from '../engine/parameters';
import type { Catalogue } from './catalogue';
import { SystemGraph } from './graph';
import {
  COMPONENT_ID,
  COMPONENT_ID_RULE,
  splitEnd,
  wireKey,
  type ComponentEntry,
  type SystemFile,
  type Wire,
} from './system-file';

/* Edits of a system. Each returns a new system and leaves the old one for undo. */

export type Point = NonNullable<ComponentEntry['position']>;

const endsOf = (wire: Wire): string[] => [splitEnd(wire.from)[0], splitEnd(wire.to)[0]];

function change(
  system: SystemFile,
  ids: readonly string[],
  edit: (entry: ComponentEntry) => Partial<ComponentEntry>,
): SystemFile {
  return {
    ...system,
    components: system.components.map((entry) =>
      ids.includes(entry.id) ? { ...entry, ...edit(entry) } : entry,
    ),
  };
}

function renameIn(wires: readonly Wire[], names: ReadonlyMap<string, string>): Wire[] {
  const rename = (end: string): string => end.replace(/^[^.]+/, (id) => names.get(id) ?? id);
  return wires.map(({ from, to }) => ({ from: rename(from), to: rename(to) }));
}

/** Adds components and the wires among them, renaming those whose names are taken. */
export function insert(
  system: SystemFile,
  part: Pick<SystemFile, 'components' | 'wires'>,
): { system: SystemFile; ids: string[] } {
  const taken = system.components.map(({ id }) => id);
  const names = new Map<string, string>();
  for (const { id } of part.components) {
    const name = taken.includes(id)
      ? freshName(id.replace(/_\d+$/, '').slice(0, 34), taken, '_')
      : id;
    names.set(id, name);
    taken.push(name);
  }
  const components = [
    ...system.components,
    ...part.components.map((entry) => ({ ...entry, id: names.get(entry.id)! })),
  ];
  return {
    system: { ...system, components, wires: [...system.wires, ...renameIn(part.wires, names)] },
    ids: [...names.values()],
  };
}

/** Some components, with the wires that stay among them. */
export function extract(system: SystemFile, ids: readonly string[]): SystemFile {
  return {
    ...system,
    components: system.components.filter(({ id }) => ids.includes(id)),
    wires: system.wires.filter((wire) => endsOf(wire).every((id) => ids.includes(id))),
  };
}

export function remove(
  system: SystemFile,
  ids: readonly string[],
  wireKeys: readonly string[],
): SystemFile {
  return {
    ...system,
    components: system.components.filter(({ id }) => !ids.includes(id)),
    wires: system.wires.filter(
      (wire) => !wireKeys.includes(wireKey(wire)) && !endsOf(wire).some((id) => ids.includes(id)),
    ),
  };
}

/** Wires two ports, whichever end the user began at, or refuses with the reason. */
export function connect(
  catalogue: Catalogue,
  system: SystemFile,
  first: string,
  second: string,
): SystemFile {
  const graph = new SystemGraph(catalogue, system);
  const [id, port] = splitEnd(first);
  const backwards = graph.nodes.get(id)?.definition.ports[port]?.direction === 'in';
  const wire = backwards ? { from: second, to: first } : { from: first, to: second };
  const reason = graph.refuse(wire);
  if (reason) throw new InputError(reason);
  return { ...system, wires: [...system.wires, wire] };
}

export function rename(system: SystemFile, id: string, name: string): SystemFile {
  if (!COMPONENT_ID.test(name)) throw new InputError(COMPONENT_ID_RULE);
  if (name !== id && system.components.some((entry) => entry.id === name))
    throw new InputError(`Another component is named ${name}.`);
  return {
    ...change(system, [id], ({ formerIds = [] }) => ({
      id: name,
      formerIds: [...new Set([...formerIds, id])].filter((each) => each !== name),
    })),
    wires: renameIn(system.wires, new Map([[id, name]])),
  };
}

/** With no value, the parameter goes back to its default. */
export function setParameter(
  system: SystemFile,
  ids: readonly string[],
  name: string,
  value: ParameterValue | undefined,
): SystemFile {
  return change(system, ids, (entry) => {
    const others = Object.entries(entry.parameters).filter(([key]) => key !== name);
    return {
      parameters: Object.fromEntries(value === undefined ? others : [...others, [name, value]]),
    };
  });
}

export function move(system: SystemFile, positions: ReadonlyMap<string, Point>): SystemFile {
  return change(system, [...positions.keys()], ({ id }) => ({ position: positions.get(id) }));
}
