import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { InputError, suggest } from '@core/engine/errors';
import type { Workload } from '@core/workbench/api';
import { isHardwareFile, type SourceFile } from '@core/workbench/program';
import { readText } from './host-files';
import { RESOURCES } from './locations';

const LOCAL_INCLUDE =
  /^\s*(?:#\s*include|\.include|\.hardware|CW_DESIGN\s*\(\s*\w+\s*,)\s*"([^"]+)"/gim;

/** Reads source files and the local files that they include, named from their common folder. */
export function readSources(paths: readonly string[]): SourceFile[] {
  const texts = new Map<string, string>();
  const visit = (path: string): void => {
    if (texts.has(resolve(path))) return;
    const text = readText(path);
    texts.set(resolve(path), text);
    for (const [, name] of text.matchAll(LOCAL_INCLUDE)) {
      const included = join(dirname(path), name);
      if (existsSync(included)) visit(included);
    }
  };
  paths.forEach(visit);
  const all = [...texts.keys()];
  let root = dirname(all[0]);
  while (root !== dirname(root) && !all.every((path) => path.startsWith(root + sep)))
    root = dirname(root);
  return [...texts].map(([path, text]) => ({
    name: relative(root, path).replaceAll(sep, '/'),
    text,
  }));
}

/** The bundled programs. The first line of each is `// Title: what it does`. */
export function listWorkloads(): Workload[] {
  const folder = join(RESOURCES, 'workloads');
  return readdirSync(folder)
    .filter((file) => file.endsWith('.c') && !isHardwareFile(file))
    .sort()
    .map((file) => {
      const files = readSources([join(folder, file)]);
      const [, title, help] = /^\/\/ (.+?): (.+)/.exec(files[0].text)!;
      return { name: basename(file, '.c'), title, help, files };
    });
}

export function findWorkload(name: string): Workload {
  const workloads = listWorkloads();
  const workload = workloads.find((each) => each.name === name);
  if (workload) return workload;
  throw new InputError(
    `There is no workload "${name}". ${suggest(
      name,
      workloads.map((each) => each.name),
    )}`,
  );
}
