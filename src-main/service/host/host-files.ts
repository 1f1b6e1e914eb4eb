import { createHash } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '@core/common/errors';
import { isSafeFileName, MAX_FILE_SIZE } from '@core/common/program';
import { formatSize, KIB } from '@core/common/sizes';
import { decodeText } from '@core/common/text';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EEXIST: 'another file or folder has that name',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go in a circle',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would pass the limit on file sizes',
  EROFS: 'the disk is read-only',
  E2BIG: 'the command is too long',
  EMFILE: 'too many files are open',
  SQLITE_FULL: 'the disk is full',
  SQLITE_IOERR_WRITE: 'the disk failed, or a quota is used up',
};

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

export function reasonOf(error: unknown): string {
  return REASONS[codeOf(error)] ?? messageOf(error);
}

/** Runs a file operation, and turns its failure into a message that names the path. */
export function withFile<T>(verb: string, path: string, operation: () => T): T {
  if (path === '') throw new InputError('The name of a file or folder cannot be empty.');
  try {
    return operation();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot ${verb} ${path}: ${reasonOf(error)}.`);
  }
}

/** Whether Windows would open a device for a name such as `sub/aux.h`. Elsewhere it is a plain name. */
export function isDeviceName(name: string, platform: string = process.platform): boolean {
  return (
    platform === 'win32' &&
    /(^|\/)(con|prn|aux|nul|(com|lpt)[\d¹²³]|conin\$|conout\$) *(\.|\/|$)/i.test(name)
  );
}

/** Reads in pieces, since a pipe or a device has no size to ask for and may never end. */
export function readBytes(path: string): Uint8Array {
  return withFile('read', path, () => {
    const file = openSync(path, 'r');
    try {
      const pieces: Buffer[] = [];
      const buffer = Buffer.allocUnsafe(64 * KIB);
      for (let size = 0; size <= MAX_FILE_SIZE;) {
        const length = readSync(file, buffer);
        if (length === 0) return Buffer.concat(pieces);
        pieces.push(Buffer.from(buffer.subarray(0, length)));
        size += length;
      }
      throw new InputError(`${path} is larger than ${formatSize(MAX_FILE_SIZE)}.`);
    } finally {
      closeSync(file);
    }
  });
}

const warned = new Set<string>();

export function readText(path: string): string {
  return decodeText(readBytes(path), path, (message) => {
    if (!warned.has(message)) console.error(`warning: ${message}`);
    warned.add(message);
  });
}

export function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

export const temporaryFor = (path: string): string => `${path}.${process.pid}.tmp`;

/**
 * Has `produce` make a file beside `path`, then moves it there, so that none is left half written.
 * As with writing in place, a link is followed, permissions stay, and a read-only file is refused.
 */
export function replaceFile(path: string, produce: (temporary: string) => void): void {
  withFile('write', path, () => {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old) accessSync(path, constants.W_OK);
    else mkdirSync(dirname(path), { recursive: true });
    const target = old ? realpathSync(path) : path;
    const temporary = temporaryFor(target);
    const file = openSync(temporary, 'w');
    try {
      try {
        produce(temporary);
        // After a power cut, the name must not lead to nothing where there was a whole file.
        if (old) fsyncSync(file);
      } finally {
        closeSync(file);
      }
      if (old) chmodSync(temporary, old.mode);
      renameSync(temporary, target);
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
  else
    replaceFile(path, (temporary) => {
      writeFileSync(temporary, contents);
      if (mode !== undefined) chmodSync(temporary, mode);
    });
}

/** Writes a file whose name a program or a project chose. It cannot lead out of `folder`. */
export function writeInside(folder: string, name: string, contents: string | Uint8Array): void {
  const shown = JSON.stringify(name);
  if (!isSafeFileName(name) || isDeviceName(name))
    throw new InputError(`${shown} is not a safe name for a file here.`);
  let path = folder;
  for (const part of name.split('/')) {
    path = join(path, part);
    if (withFile('write', path, () => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()))
      throw new InputError(`${shown} is not written, because ${path} is a link.`);
  }
  replaceFile(path, (temporary) => writeFileSync(temporary, contents));
}

export function hashOf(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('hex');
}
