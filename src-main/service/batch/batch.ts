import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '@core/engine/errors';
import { conform } from '@core/system/json';
import type { BatchExport, BatchMerge } from '@core/workbench/api';
import { hasResult } from '@core/workbench/runs';
import { hashOf, withFile, writeInside, writeWhole } from '../host-files';
import { RESOURCES, WORKER_SCRIPT } from '../locations';
import type { Project } from '../store/project';
import { prepareSweep } from '../sweeps';
import type { Toolchain } from '../toolchain/toolchain';
import { resultSchema, type BatchPoint } from './batch-files';

const isBatch = (folder: string): boolean =>
  ['submit.sh', 'points', 'results'].every((name) => existsSync(join(folder, name)));

/** Copies a built script with the chunks that it loads. */
function copyScript(name: string, folder: string): void {
  const text = readFileSync(join(dirname(WORKER_SCRIPT), name), 'utf8');
  writeWhole(join(folder, name), text);
  for (const [, chunk] of text.matchAll(/require\("\.\/([\w.-]+)"\)/g)) copyScript(chunk, folder);
}

function prepareFolder(folder: string): void {
  withFile('use the folder', folder, () => {
    if (existsSync(folder) && readdirSync(folder).length > 0 && !isBatch(folder)) {
      throw new InputError(
        `${folder} is not empty, and is not an earlier export. Choose a new folder.`,
      );
    }
    for (const name of ['points', 'results', 'blobs', 'logs'])
      mkdirSync(join(folder, name), { recursive: true });
  });
  for (const name of readdirSync(join(RESOURCES, 'batch'))) {
    writeWhole(
      join(folder, name),
      readFileSync(join(RESOURCES, 'batch', name)),
      name.endsWith('.sh') ? 0o755 : undefined,
    );
  }
  copyScript('runner.js', join(folder, 'simulator'));
  writeWhole(join(folder, 'simulator', 'package.json'), '{ "type": "commonjs" }\n');
}

/** Writes an experiment's unfinished points as a Slurm job array that needs nothing but the folder. */
export async function exportBatch(
  project: Project,
  toolchain: Toolchain,
  experiment: string,
  folder: string,
): Promise<BatchExport> {
  const { runs } = project;
  prepareFolder(folder);
  const keep = (bytes: Uint8Array): string => {
    const hash = hashOf(bytes);
    if (!existsSync(join(folder, 'blobs', hash))) writeWhole(join(folder, 'blobs', hash), bytes);
    return hash;
  };
  const outcome: BatchExport = { exported: 0, unbuilt: 0 };
  for (const { id, hash } of runs.origins(prepareSweep(project, experiment, 'exported'))) {
    const input = await runs.input(id, toolchain).catch(messageOf);
    if (typeof input === 'string') {
      runs.move([id], ['exported'], 'error', input);
      outcome.unbuilt++;
      continue;
    }
    const files = input.files.map(({ name, bytes }) => ({ name, blob: keep(bytes) }));
    const point: BatchPoint = {
      ...input,
      args: [...input.args],
      files,
      elf: keep(input.elf),
      stdin: keep(input.stdin),
    };
    // The hash is read from the project file, which may be anyone's.
    writeInside(join(folder, 'points'), `${hash}.json`, JSON.stringify(point));
    outcome.exported++;
  }
  return outcome;
}

/** Takes in the results of a batch folder. Results that the project has already change nothing. */
export function mergeBatch(project: Project, folder: string): BatchMerge {
  if (!isBatch(folder))
    throw new InputError(`${folder} is not a folder that was exported for Slurm.`);
  const outcome: BatchMerge = { merged: [], known: 0, missing: 0, foreign: 0, damaged: [] };
  project.atomically(() => {
    const runs = project.runs.byHash();
    for (const file of readdirSync(join(folder, 'points')).filter((name) =>
      name.endsWith('.json'),
    )) {
      const hash = file.slice(0, -'.json'.length);
      const run = runs.get(hash);
      const path = join(folder, 'results', file);
      if (!run) outcome.foreign++;
      else if (hasResult(run.status)) outcome.known++;
      else if (!existsSync(path)) outcome.missing++;
      else {
        const read = readResult(folder, path, hash);
        if (!read) outcome.damaged.push(path);
        else if (project.runs.finish(run.id, ...read)) outcome.merged.push(run.id);
      }
    }
  });
  return outcome;
}

type Finished = [result: Parameters<Project['runs']['finish']>[1], elf: Uint8Array];

function readResult(folder: string, path: string, hash: string): Finished | undefined {
  try {
    const result = conform(resultSchema, JSON.parse(readFileSync(path, 'utf8')), path);
    const elf = readFileSync(join(folder, 'blobs', result.elf));
    if (result.hash !== hash || hashOf(elf) !== result.elf) return undefined;
    return [
      {
        ...result,
        files: result.files.map(({ name, base64 }) => ({
          name,
          bytes: Buffer.from(base64, 'base64'),
        })),
      },
      elf,
    ];
  } catch {
    return undefined;
  }
}
