import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError, suggest } from '@core/engine/errors';
import { parseStudy, studyDocuments, type Study, type StudyListing } from '@core/experiment/study';
import { readText } from './host-files';
import { RESOURCES } from './locations';
import type { Project } from './store/project';
import { prepareSweep } from './sweeps';
import { findWorkload } from './workloads';

const FOLDER = join(RESOURCES, 'studies');

const studyNames = (): string[] =>
  readdirSync(FOLDER)
    .map((file) => basename(file, '.json'))
    .sort();

export function loadStudy(name: string): Study {
  if (!studyNames().includes(name))
    throw new InputError(`There is no study "${name}". ${suggest(name, studyNames())}`);
  return parseStudy(readText(join(FOLDER, `${name}.json`)), `The study ${name}`);
}

export function listStudies(): StudyListing[] {
  return studyNames().map((name) => {
    const { title, summary, source } = loadStudy(name);
    return { name, title, summary, source };
  });
}

/** Puts a study into a new project, and returns the runs that it queued. */
export function installStudy(project: Project, study: Study): number[] {
  const documents = studyDocuments(study, (workload) => findWorkload(workload).files);
  return project.atomically(() => {
    for (const document of documents) project.addDocument(document);
    return [
      ...new Set(
        Object.keys(study.experiments).flatMap((experiment) =>
          prepareSweep(project, experiment, 'queued'),
        ),
      ),
    ];
  });
}
