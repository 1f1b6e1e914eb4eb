import { SIMULATOR_VERSION } from '../../machine/system/simulation';
import type { ProjectDocument } from '../documents/documents';
import type { StudyRecord } from '../documents/report';
import { rosterOf } from '../experiments/roster';
import type { Study } from './study';
import { paragraphsOf, studyDesign, textDigest } from './study-record';

/** Two authors may well write the same short note. */
const TELLING_LENGTH = 40;

const textsOf = ({ summary, method, claims }: Study): string[] => [
  ...[summary, ...method].flatMap(paragraphsOf),
  ...claims.map(({ note }) => note).filter(Boolean),
];

/** Without figures, which differ between the releases of one study. */
const wordingOf = (text: string): string => text.replace(/[^\p{L}]+/gu, '');

function sharedTexts(study: Study, other: Study): string[] {
  const wordings = new Set(textsOf(other).map(wordingOf));
  return textsOf(study).filter((text) => wordings.has(wordingOf(text)));
}

/** The study of which this one is a copy, going by its title and its texts. A user's own has none. */
export function originalOf(study: Study, bundled: readonly Study[]): Study | undefined {
  const sharedLength = (other: Study): number => sharedTexts(study, other).join('').length;
  const [likest] = [...bundled].sort((a, b) => sharedLength(b) - sharedLength(a));
  if (sharedLength(likest) >= TELLING_LENGTH) return likest;
  return bundled.find(({ title }) => title === study.title);
}

/** A study's documents, with a report that knows which design its texts were written about. */
export function withRecord(
  study: Study,
  documents: readonly ProjectDocument[],
  original: Study,
  originals: readonly ProjectDocument[],
): ProjectDocument[] {
  const record: StudyRecord = {
    title: original.title,
    documents: documents.filter(({ kind }) => kind !== 'report').map(({ id }) => id),
    design: studyDesign(originals, original.claims, (id) =>
      rosterOf(original.experiments[id], originals),
    ),
    simulator: SIMULATOR_VERSION,
    texts: sharedTexts(study, original).map(textDigest),
    summary: textDigest(study.summary),
  };
  return documents.map((document) =>
    document.kind === 'report'
      ? { ...document, body: { ...document.body, study: record } }
      : document,
  );
}
