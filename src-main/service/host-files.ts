import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, messageOf } from '@core/engine/errors';
import { formatSize } from '@core/engine/parameters';
import { MAX_FILE_SIZE } from '@core/workbench/program';
import { decodeText } from '@core/workbench/text';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
};

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

/** Runs a file operation, and turns its failure into a message that names the path. */
export function withFile<T>(verb: string, path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot ${verb} ${path}: ${REASONS[codeOf(error)] ?? messageOf(error)}.`);
  }
}

export function readBytes(path: string): Uint8Array {
  return withFile('read', path, () => {
    if (statSync(path).size > MAX_FILE_SIZE)
      throw new InputError(`${path} is larger than ${formatSize(MAX_FILE_SIZE)}.`);
    return readFileSync(path);
  });
}

const warned = new Set<string>();

export function readText(path: string): string {
  return decodeText(readBytes(path), path, (message) => {
    if (!warned.has(message)) console.error(`warning: ${message}`);
    warned.add(message);
  });
}

/** Has `produce` make a file beside `path`, then moves it there, so that none is left half written. */
export function replaceFile(path: string, produce: (temporary: string) => void): void {
  const temporary = `${path}.${process.pid}.tmp`;
  withFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    try {
      produce(temporary);
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

export function writeWhole(path: string, contents: string | Uint8Array, mode?: number): void {
  // A device or a pipe, such as /dev/stdout, must be written to, not replaced.
  const isSpecial = withFile(
    'write',
    path,
    () => statSync(path, { throwIfNoEntry: false })?.isFile() === false,
  );
  if (isSpecial) withFile('write', path, () => writeFileSync(path, contents));
  else replaceFile(path, (temporary) => writeFileSync(temporary, contents, { mode }));
}

export function hashOf(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('hex');
}
