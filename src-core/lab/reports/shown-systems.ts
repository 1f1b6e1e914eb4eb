import { CATALOGUE } from '../../catalogue';
import { groupBy } from '../../common/collections';
import { abridge } from '../../common/text';
import type { SystemNode } from '../../machine/engine/component';
import { formatValue, parseSize } from '../../machine/engine/parameters';
import { SystemGraph } from '../../machine/system/graph';
import type { SystemFile } from '../../machine/system/system-file';
import { dimensionsOf } from '../analysis/dataset';
import { PROGRAM, SEED, SYSTEM, type Coordinates } from '../documents/experiment';
import type { RunSnapshot } from '../runs';
import type { Table } from '../tables/table';

/** A run that a report shows. */
export interface ShownRun {
  id: number;
  snapshot: RunSnapshot;
  coordinates: Coordinates;
  /** The name of its experiment, or of the run itself. */
  origin: string;
  /** The system of the project that it was made from, if any. */
  document?: string;
}

const LISTED_VALUES = 16;

export const inOrder = (values: Iterable<string>): string[] =>
  [...new Set(values)].sort(
    (a, b) => parseSize(a) - parseSize(b) || a.localeCompare(b, 'en', { numeric: true }),
  );

export const systemsOf = (runs: readonly ShownRun[]): SystemFile[] => [
  ...new Map(runs.map(({ snapshot: { system } }) => [system.components, system])).values(),
];

/** Runs whose systems have the same components and wires can share a diagram and a table. */
export function byStructure(runs: readonly ShownRun[]): ShownRun[][] {
  const keys = new Map(
    systemsOf(runs).map(({ components, wires }) => [
      components,
      JSON.stringify([
        components.map(({ id, type }) => [id, type]),
        wires.map(({ from, to }) => [from, to]).sort(),
      ]),
    ]),
  );
  return [...groupBy(runs, ({ snapshot }) => keys.get(snapshot.system.components)!).values()];
}

/** Each component, as it is in each of some systems of one structure. */
export function nodeVersions(systems: readonly SystemFile[]): SystemNode[][] {
  const nodes = systems.flatMap((system) => [...new SystemGraph(CATALOGUE, system).nodes.values()]);
  return [...groupBy(nodes, ({ id }) => id).values()];
}

function valuesOf(versions: readonly SystemNode[], name: string): string[] {
  const parameter = versions[0].definition.parameters[name];
  return inOrder(versions.map(({ parameters }) => formatValue(parameter, parameters[name])));
}

function describeParameter(versions: readonly SystemNode[], name: string): string {
  const parameter = versions[0].definition.parameters[name];
  const values = valuesOf(versions, name).map((value) => value || 'none');
  const unit = ('unit' in parameter && parameter.unit) || '';
  const counted = values.join() === '1' ? unit.replace(/s$/, '') : unit;
  return `${abridge(values, LISTED_VALUES)} ${counted}`.trim();
}

function describeParameters(versions: readonly SystemNode[]): string {
  return Object.entries(versions[0].definition.parameters)
    .filter(([name]) => versions.some(({ parameters }) => parameters[name] !== ''))
    .map(([name, { label }]) => {
      const mark = valuesOf(versions, name).length > 1 ? ' (varied)' : '';
      return `${label}: ${describeParameter(versions, name)}${mark}`;
    })
    .join('; ');
}

/** Every value that a parameter has in these systems. Components that are alike share a row. */
export function parameterTable(title: string, systems: readonly SystemFile[]): Table {
  const rows = [...groupBy(nodeVersions(systems), describeParameters)]
    .filter(([text]) => text !== '')
    .map(([text, alike]) => [
      abridge(
        alike.map(([{ id }]) => id),
        4,
      ),
      text,
    ]);
  return { title, columns: ['Component', 'Parameters'], rows };
}

/** Which runs had which values, where experiments or their systems differ. It may have no rows. */
export function differenceTable(title: string, runs: readonly ShownRun[]): Table {
  const groups = [
    ...groupBy(runs, ({ origin, coordinates }) => JSON.stringify([origin, coordinates[SYSTEM]])),
  ].map(([, members]) => ({ first: members[0], nodes: nodeVersions(systemsOf(members)) }));
  const differing = groups[0].nodes.flatMap(([{ id, definition }], at) =>
    Object.keys(definition.parameters).flatMap((name) => {
      const texts = groups.map(({ nodes }) => describeParameter(nodes[at], name));
      return new Set(texts).size > 1 ? [texts.map((text) => `${id}.${name}: ${text}`)] : [];
    }),
  );
  const rows = groups.map(({ first }, at) => [
    first.origin,
    first.coordinates[SYSTEM],
    differing.map((texts) => texts[at]).join('; '),
  ]);
  return { title, columns: ['Runs', 'System', 'Values'], rows: differing.length > 0 ? rows : [] };
}

/** A paragraph for each experiment, on what was run. */
export function describeMethod(runs: readonly ShownRun[]): string[] {
  return [...groupBy(runs, ({ origin }) => origin)].map(([origin, members]) => {
    const programs = [...groupBy(members, ({ coordinates }) => coordinates[PROGRAM])].map(
      ([name, uses]) => {
        const given = inOrder(uses.map(({ snapshot }) => snapshot.program.arguments || 'none'));
        return `${name} (arguments: ${abridge(given)})`;
      },
    );
    const dimensions = dimensionsOf(members.map(({ coordinates }) => coordinates));
    const listed = (wanted: string): string =>
      abridge(dimensions.find(({ name }) => name === wanted)!.values);
    const axes = dimensions
      .filter(({ name }) => ![SYSTEM, PROGRAM, SEED].includes(name))
      .map(({ name }) => `${name} = ${listed(name)}`);
    const swept = axes.length > 0 ? `, with ${axes.join('; ')}` : '';
    return `“${origin}” ran ${programs.join(', ')} on ${listed(SYSTEM)}${swept}. Seeds: ${listed(SEED)}.`;
  });
}
