import type { ProjectDocument } from '@core/lab/documents/documents';
import {
  identify,
  inheritIdentities,
  mapReferring,
  type Referring,
} from '@core/lab/experiments/references';
import { claimsOf } from '@core/lab/studies/study-record';
import type { Project } from '../store/project';
import { Results } from './results';

function referringIn(document: ProjectDocument | undefined): Referring[] {
  if (document?.kind === 'chart') return [document.body];
  return document?.kind === 'report' ? claimsOf(document.body) : [];
}

function keepIdentities(
  project: Project,
  results: Results,
  document: ProjectDocument,
  earlier?: ProjectDocument,
): void {
  const before = referringIn(earlier);
  let at = 0;
  const next = mapReferring(document, (referring) => {
    const { roster, today } = results.rosters(referring.experiment);
    return identify(identify(inheritIdentities(referring, before[at++], roster), roster), today);
  });
  if (JSON.stringify(next.body) !== JSON.stringify(document.body))
    project.updateDocument(next.id, next.name, next.body);
}

/** Saves a document through `save`. If it is a chart or a report, notes what its names stand for. */
export function savingIdentities<T>(project: Project, id: string, save: () => T): T {
  return project.atomically(() => {
    const earlier = project.findDocument(id);
    const outcome = save();
    const saved = project.findDocument(id);
    if (saved && referringIn(saved).length > 0)
      keepIdentities(project, new Results(project), saved, earlier);
    return outcome;
  });
}

/** The same for all that draws on an experiment, whose names may only now have got a meaning. */
export function identifyUsersOf(project: Project, experiment: string): void {
  const results = new Results(project);
  for (const document of project.documents()) {
    if (referringIn(document).some((referring) => referring.experiment === experiment))
      keepIdentities(project, results, document);
  }
}
