import type Database from 'better-sqlite3';
import { InputError, lookUp } from '@core/common/errors';
import { conform } from '@core/common/json';
import {
  DOCUMENT_SCHEMAS,
  type DocumentOf,
  type ProjectDocument,
} from '@core/lab/documents/documents';
import type { Report, StudyRecord } from '@core/lab/documents/report';
import { identify, mapReferring } from '@core/lab/experiments/references';
import { EMPTY_ROSTER, type Roster } from '@core/lab/experiments/roster';
import { STUDY_REPORT } from '@core/lab/studies/study';
import { claimsOf, paragraphsOf, studyDesign, textDigest } from '@core/lab/studies/study-record';
import { SIMULATOR_VERSION } from '@core/machine/system/simulation';
import { BlobStore } from './blobs';
import { DAMAGED, parseStored } from './failures';
import { FORMAT_1_STUDIES } from './format-1-studies';
import { PointStore } from './points';
import { RunStore } from './runs';
import { rostersOf } from './standing';

/* In format 1, charts and claims had names alone, and a study's report did not know its study. */

const GENERATED_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

function readDocuments(database: Database.Database): ProjectDocument[] {
  return database
    .prepare<[], Record<'id' | 'kind' | 'name' | 'body', string>>('SELECT * FROM documents')
    .all()
    .map((row) => {
      const schema = lookUp(DOCUMENT_SCHEMAS, row.kind);
      if (!schema) throw new InputError(DAMAGED);
      const body = conform<unknown>(schema, parseStored(row.body), `The ${row.kind} "${row.name}"`);
      return { ...row, body } as ProjectDocument;
    });
}

/** A study's report began with its summary, and had its method just before its systems. */
function studyTexts(report: Report): { summary: string; texts: string[] } {
  const { blocks } = report;
  const paragraphsAt = (at: number): string[] =>
    blocks[at]?.type === 'text' ? paragraphsOf(blocks[at].text) : [];
  const [summary = ''] = paragraphsAt(0);
  const method = blocks.flatMap((block, at) =>
    (block.type === 'heading' && block.text === 'Method') || blocks[at + 2]?.type === 'diagram'
      ? paragraphsAt(at + 1)
      : [],
  );
  const texts = [summary, ...method, ...claimsOf(report).map(({ note }) => note)];
  return { summary: textDigest(summary), texts: [...new Set(texts.map(textDigest))] };
}

function studyRecord(
  report: DocumentOf<'report'>,
  documents: readonly ProjectDocument[],
  rosterOf: (experiment: string) => Roster,
  simulator: string,
): StudyRecord {
  const own = documents.filter(({ id, kind }) => kind !== 'report' && !GENERATED_ID.test(id));
  const design = studyDesign(own, claimsOf(report.body), rosterOf);
  const bundled = FORMAT_1_STUDIES.find(
    (study) =>
      study.title === report.name || study.claim === textDigest(claimsOf(report.body)[0].claim),
  );
  return {
    title: bundled?.title ?? report.name,
    documents: own.map(({ id }) => id),
    design: bundled?.design ?? design,
    simulator,
    ...studyTexts(report.body),
  };
}

export function migrateToFormat2(database: Database.Database): void {
  const stores = {
    points: new PointStore(database),
    runs: new RunStore(database, new BlobStore(database)),
  };
  const stored = readDocuments(database);
  const rosters = new Map<string | undefined, ReturnType<typeof rostersOf>>();
  for (const experiment of stored.filter((document) => document.kind === 'experiment')) {
    const found = rostersOf(stores, experiment, stored);
    stores.points.setRoster(experiment.id, found.started);
    rosters.set(experiment.id, found);
  }
  const documents = stored.map((document) =>
    mapReferring(document, (referring) => {
      const found = rosters.get(referring.experiment);
      return found ? identify(identify(referring, found.started), found.today) : referring;
    }),
  );
  const report = documents.find(({ id }) => id === STUDY_REPORT);
  if (report?.kind === 'report' && claimsOf(report.body).length > 0) {
    const firstRun = database.prepare<[], string>('SELECT simulator FROM runs ORDER BY id').pluck();
    report.body.study ??= studyRecord(
      report,
      documents,
      (experiment) => rosters.get(experiment)?.today ?? EMPTY_ROSTER,
      firstRun.get() ?? SIMULATOR_VERSION,
    );
  }
  const update = database.prepare('UPDATE documents SET body = ? WHERE id = ?');
  for (const { id, kind, body } of documents)
    if (kind === 'chart' || kind === 'report') update.run(JSON.stringify(body), id);
}
