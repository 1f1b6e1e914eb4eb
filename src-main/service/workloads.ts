import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { InputError, suggest } from '@core/common/errors';
import { isHardwareFile, type SourceFile } from '@core/common/program';
import type { Workload } from '@core/workbench/api';
import { readText } from './host/host-files';
import { RESOURCES } from './host/locations';

const LOCAL_INCLUDE =
  /^[ \t]*(?:#\s*include|\.include|\.hardware|CW_DESIGN\s*\(\s*\w+\s*,)\s*"([^"]+)"/gim;

/** What a program may take in from beyond the folders of the sources that the user named. */
const SOURCE_NAME = /\.(c|h|s|asm|inc|inl|def|lsu|drhp)$/i;

const isWithin = (folder: string, path: string): boolean => path.startsWith(join(folder, sep));

/** Where a path really leads, if to a plain file. */
function realFile(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? realpathSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Reads source files and the local files that they include, named from their common folder. */
export function readSources(paths: readonly string[]): SourceFile[] {
  const texts = new Map<string, string>();
  const folders = paths.flatMap((path) => realFile(path) ?? []).map((path) => dirname(path));
  const isOwn = (path: string): boolean => {
    const real = realFile(path);
    if (real === undefined) return false;
    return SOURCE_NAME.test(real) || folders.some((folder) => isWithin(folder, real));
  };
  const visit = (path: string): void => {
    if (texts.has(resolve(path))) return;
    const text = readText(path);
    texts.set(resolve(path), text);
    for (const [, name] of text.matchAll(LOCAL_INCLUDE)) {
      const included = join(dirname(path), name);
      if (isOwn(included)) visit(included);
    }
  };
  paths.forEach(visit);
  const all = [...texts.keys()];
  let root = dirname(all[0]);
  while (root !== dirname(root) && !all.every((path) => isWithin(root, path))) root = dirname(root);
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
