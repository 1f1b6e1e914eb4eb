import { InputError, messageOf } from '@core/common/errors';
import { codeOf } from '../host/host-files';

export const DAMAGED = 'The project file is damaged.';
const NOT_SAVED = 'The project could not be saved';

/** By SQLite's code. The first that matches applies. */
const DESCRIPTIONS: readonly [RegExp, string][] = [
  [/FULL/, `${NOT_SAVED}: the disk is full.`],
  [/IOERR_(WRITE|FSYNC|TRUNCATE)/, `${NOT_SAVED}: the disk failed, or a quota is used up.`],
  [/BUSY/, 'The project is locked by another program.'],
  [/DBMOVED/, `${NOT_SAVED}: its file has been moved, replaced or deleted.`],
  [
    /READONLY_ROLLBACK/,
    'A save was cut short, and cannot be undone in a read-only place. Copy the project and its -journal file elsewhere.',
  ],
  [/READONLY|CANTOPEN|PERM/, `${NOT_SAVED}: its file or folder is read-only.`],
  [/CORRUPT|NOTADB/, DAMAGED],
];

/** A database failure in the user's terms, or nothing if `error` is of another kind. */
export function describeStoreFailure(error: unknown): string | undefined {
  const code = codeOf(error);
  if (!code.startsWith('SQLITE_')) return undefined;
  return (
    DESCRIPTIONS.find(([pattern]) => pattern.test(code))?.[1] ??
    `The project could not be read or written: ${messageOf(error)}.`
  );
}

/** SQLite checks the structure of its file, but not the text in it. */
export function parseStored<T>(json: string): T {
  try {
    return JSON.parse(json) as T;
  } catch {
    throw new InputError(DAMAGED);
  }
}
