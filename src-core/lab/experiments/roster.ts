import { z } from 'zod';
import { freshName } from '../../common/text';
import type { Dimension } from '../analysis/dataset';
import type { ProjectDocument } from '../documents/documents';
import { dimensionOf, PROGRAM, SEED, SYSTEM, type Experiment } from '../documents/experiment';

const member = z.object({ id: z.string(), name: z.string() });

/** An experiment's systems, programs and axes: the identity of each, and what charts call it. */
export const rosterSchema = z.object({
  /** `source` is a template or `document`; `setup` is the fixed settings and flags. */
  system: z.array(
    member.extend({ document: z.string().optional(), source: z.string(), setup: z.string() }),
  ),
  program: z.array(member),
  axis: z.array(member.extend({ varies: z.string() })),
});

export type Roster = z.infer<typeof rosterSchema>;
export type Role = keyof Roster;
type Member = z.infer<typeof member>;
type Likeness<T> = (now: T, before: T) => boolean;

export const EMPTY_ROSTER: Roster = { system: [], program: [], axis: [] };

/** Pairs members off, by the strongest likeness first. */
function pairOff<A, B>(
  members: readonly A[],
  others: readonly B[],
  likenesses: readonly ((member: A, other: B) => boolean)[],
): Map<A, B> {
  const pairs = new Map<A, B>();
  const free = new Set(others);
  for (const isLike of likenesses) {
    for (const each of members.filter((one) => !pairs.has(one))) {
      const other = [...free].find((one) => isLike(each, one));
      if (other === undefined) continue;
      pairs.set(each, other);
      free.delete(other);
    }
  }
  return pairs;
}

/** The window gives an id to what it adds. What a file or a command defines has none, and is recognized. */
function identified<T extends Member>(
  members: readonly T[],
  earlier: readonly T[],
  likenesses: readonly Likeness<T>[],
): T[] {
  const pairs = pairOff(members, earlier, [(now, before) => now.id === before.id, ...likenesses]);
  const taken = earlier.map(({ id }) => id);
  return members.map((each) => {
    const id = pairs.get(each)?.id ?? freshName(each.id || each.name || '?', taken);
    taken.push(id);
    return { ...each, id };
  });
}

/** What charts call each of an experiment's systems. */
export function systemNames(
  { systems }: Experiment,
  documents: readonly ProjectDocument[],
): string[] {
  const names: string[] = [];
  for (const { name, template, document } of systems) {
    const own = template ?? documents.find(({ id }) => id === document)?.name ?? '';
    names.push(freshName(name.trim() || own, names));
  }
  return names;
}

/** The roster as it is today. Whatever was in the `earlier` one keeps its identity. */
export function rosterOf(
  experiment: Experiment,
  documents: readonly ProjectDocument[],
  earlier: Roster = EMPTY_ROSTER,
): Roster {
  const names = systemNames(experiment, documents);
  const systems = experiment.systems.map(
    ({ id = '', document, template, settings, flags }, at): Roster['system'][number] => ({
      id,
      name: names[at],
      document,
      source: document ?? template!,
      setup: JSON.stringify([Object.entries(settings).sort(), flags]),
    }),
  );
  const axes = experiment.axes.map((axis): Roster['axis'][number] => ({
    id: axis.id ?? '',
    name: dimensionOf(axis),
    varies: `${axis.kind}:${axis.name}`,
  }));
  type Test = Likeness<Roster['system'][number]>;
  const sameName: Likeness<Member> = (now, before) => now.name === before.name;
  const sameSetup: Test = (now, before) =>
    now.source === before.source && now.setup === before.setup;
  const samePlace: Test = (now, before) =>
    now.source === before.source &&
    systems.length === earlier.system.length &&
    systems.indexOf(now) === earlier.system.indexOf(before);
  const both =
    (first: Test, second: Test): Test =>
    (now, before) =>
      first(now, before) && second(now, before);
  return {
    system: identified(systems, earlier.system, [
      both(sameSetup, sameName),
      both(samePlace, sameSetup),
      sameName,
      sameSetup,
      both(samePlace, ({ id }) => id === ''),
    ]),
    program: [...new Set(experiment.programs)].map((id) => ({
      id,
      name: documents.find((document) => document.id === id)?.name ?? '',
    })),
    axis: identified(axes, earlier.axis, [(now, before) => now.varies === before.varies, sameName]),
  };
}

/** For points that were stored with names alone: who had each name, going by name and then by place. */
export function inferRoster(dimensions: readonly Dimension[], today: Roster): Roster {
  const infer = <T extends Member>(names: readonly string[], members: readonly T[]): T[] =>
    [
      ...pairOff(names, members, [
        (name, each) => name === each.name,
        (name, each) =>
          names.length === members.length && names.indexOf(name) === members.indexOf(each),
      ]),
    ]
      .sort(([a], [b]) => names.indexOf(a) - names.indexOf(b))
      .map(([name, each]) => ({ ...each, name }));
  const valuesOf = (wanted: string): string[] =>
    dimensions.find(({ name }) => name === wanted)?.values ?? [];
  const axes = dimensions
    .map(({ name }) => name)
    .filter((name) => ![SYSTEM, PROGRAM, SEED].includes(name));
  return {
    system: infer(valuesOf(SYSTEM), today.system),
    program: infer(valuesOf(PROGRAM), today.program),
    axis: infer(axes, today.axis),
  };
}
