import { abridge } from '@core/common/text';
import type { DocumentOf, ProjectDocument } from '@core/lab/documents/documents';
import { describeChanges, runChanges, type Notice } from '@core/lab/experiments/design';
import type { RunSnapshot } from '@core/lab/runs';
import { SIMULATOR_VERSION } from '@core/machine/system/simulation';
import type { Standing } from '../store/standing';

/* What a chart or a report says when its runs are not those that today's design would give. */

function simulatorNotices(
  subject: string,
  versions: readonly string[],
  again: Notice['again'],
): Notice[] {
  const others = versions.filter((version) => version !== SIMULATOR_VERSION);
  if (others.length === 0) return [];
  const text = `Simulator version ${abridge(others)} made ${subject}. Version ${SIMULATOR_VERSION}, which this is, may give other figures.`;
  return [{ about: 'simulator', text, again }];
}

export function experimentNotices(
  { id, name }: DocumentOf<'experiment'>,
  { changes, problem }: Standing,
  versions: readonly string[],
): Notice[] {
  const again = problem === undefined ? { experiment: id } : undefined;
  const obstacle = problem === undefined ? '' : ` It cannot be run again as it is. ${problem}`;
  const text = describeChanges(`“${name}” was run`, changes) + obstacle;
  return [
    ...(changes.length > 0 ? [{ about: 'design' as const, text, again }] : []),
    ...simulatorNotices(`the runs of “${name}”`, versions, again),
  ];
}

/** A run that was started by itself knows its system and its program by name alone. */
export function singleRunNotices(
  id: number,
  snapshot: RunSnapshot,
  documents: readonly ProjectDocument[],
): Notice[] {
  const { seed, maxCycles } = snapshot;
  const named = (kind: string, name: string): ProjectDocument | undefined =>
    documents.find((document) => document.kind === kind && document.name === name);
  const system = named('system', snapshot.system.name) as DocumentOf<'system'> | undefined;
  const program = named('program', snapshot.programName) as DocumentOf<'program'> | undefined;
  const again = system && program && { system: system.id, program: program.id, seed, maxCycles };
  const changes = runChanges(snapshot, {
    ...snapshot,
    ...(system && { system: { ...system.body, name: system.name } }),
    ...(program && { program: program.body }),
  });
  const text = describeChanges(`run ${id}`, changes);
  return [
    ...(changes.length > 0 ? [{ about: 'design' as const, text, again }] : []),
    ...simulatorNotices(`run ${id}`, [snapshot.simulator], again),
  ];
}
