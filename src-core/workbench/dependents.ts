import { CATALOGUE } from '../catalogue';
import type { DocumentOf, ProjectDocument } from '../lab/documents/documents';
import { companionNames } from '../machine/system/companions';

const MOST_NAMED = 8;

/** The ids of the documents that one refers to. */
function referencesOf(document: ProjectDocument): (string | undefined)[] {
  switch (document.kind) {
    case 'experiment':
      return [...document.body.systems.map((each) => each.document), ...document.body.programs];
    case 'chart':
      return [document.body.experiment];
    case 'report':
      return document.body.blocks.flatMap((block) => {
        if (block.type === 'claims') return block.claims.map(({ experiment }) => experiment);
        return 'document' in block ? [block.document] : [];
      });
    default:
      return [];
  }
}

/** Those that refer to one of `ids`, the `known` ones, and the reports that show charts among them. */
function usersOfAny(
  ids: readonly string[],
  documents: readonly ProjectDocument[],
  known: readonly ProjectDocument[] = [],
): ProjectDocument[] {
  const usersAmong = (used: readonly string[]): ProjectDocument[] =>
    documents.filter(
      (each) => known.includes(each) || referencesOf(each).some((id) => id && used.includes(id)),
    );
  const charts = usersAmong(ids).filter(({ kind }) => kind === 'chart');
  return usersAmong([...ids, ...charts.map(({ id }) => id)]);
}

export function usersOf(id: string, documents: readonly ProjectDocument[]): ProjectDocument[] {
  return usersOfAny([id], documents);
}

/** `experiments` are the ids of those that have any of the runs among their points. */
export function usersOfRuns(
  runs: readonly number[],
  experiments: readonly string[],
  documents: readonly ProjectDocument[],
): ProjectDocument[] {
  const direct = documents.filter(({ id, kind, body }) => {
    if (kind === 'chart') return body.experiment === undefined;
    if (kind !== 'report') return experiments.includes(id);
    return body.blocks.some(
      (block) => block.type === 'timeline' && block.runs.some((run) => runs.includes(run)),
    );
  });
  return usersOfAny(experiments, documents, direct);
}

/** The program's files that include one, and the systems whose processors run it. */
export function usersOfFile(
  name: string,
  program: DocumentOf<'program'>,
  documents: readonly ProjectDocument[],
): { kind: string; name: string }[] {
  const includes = (text: string): boolean =>
    [...text.matchAll(/^[ \t]*[#.][ \t]*include[ \t]*["<](?:\.\/)?([^">\n]+)/gm)].some(
      (match) => match[1] === name,
    );
  return [
    ...program.body.files
      .filter((file) => file.name !== name && includes(file.text))
      .map((file) => ({ kind: 'file', name: file.name })),
    ...documents.filter(
      (each) => each.kind === 'system' && companionNames(CATALOGUE, each.body).includes(name),
    ),
  ];
}

/** Such as `the chart “A” and the report “B”`. */
export function listUsers(users: readonly { kind: string; name: string }[]): string {
  const named = users.slice(0, MOST_NAMED).map(({ kind, name }) => `the ${kind} “${name}”`);
  const rest = users.length > MOST_NAMED ? [`${users.length - MOST_NAMED} more`] : [];
  return new Intl.ListFormat('en-GB').format([...named, ...rest]);
}
