/** At `from`, so many characters made way for others. */
export interface Splice {
  from: number;
  removed: number;
  inserted: string;
}

/** An edit of one text in a document, and of nothing else. */
export interface TextEdit extends Splice {
  path: string;
}

/** A key may bring a closing bracket with it, or a character of two code units. */
const KEY_LENGTH = 2;
/** Among repeated characters, the place of an edit is known only roughly. */
const NEARBY = 8;

export function spliceBetween(before: string, after: string): Splice {
  const shorter = Math.min(before.length, after.length);
  let from = 0;
  while (from < shorter && before[from] === after[from]) from++;
  let tail = 0;
  while (tail < shorter - from && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return {
    from,
    removed: before.length - from - tail,
    inserted: after.slice(from, after.length - tail),
  };
}

export interface Difference {
  path: string;
  before: unknown;
  after: unknown;
}

const isNested = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export function differences(before: unknown, after: unknown, path: string = ''): Difference[] {
  if (before === after) return [];
  if (!isNested(before) || !isNested(after)) return [{ path, before, after }];
  return Object.keys({ ...before, ...after }).flatMap((key) =>
    differences(before[key], after[key], `${path}/${key}`),
  );
}

export function textEditOf(found: readonly Difference[]): TextEdit | undefined {
  if (found.length !== 1) return undefined;
  const [{ path, before, after }] = found;
  if (typeof before !== 'string' || typeof after !== 'string') return undefined;
  return { path, ...spliceBetween(before, after) };
}

const types = ({ inserted }: Splice): boolean =>
  inserted.length > 0 && inserted.length <= KEY_LENGTH;
const erases = ({ inserted, removed }: Splice): boolean => inserted === '' && removed <= KEY_LENGTH;

/** Whether an edit goes on with the typing, or the erasing, of the one before. A new line does not. */
export function continues(last: TextEdit, next: TextEdit): boolean {
  if (last.path !== next.path || Math.abs(next.from - last.from) > NEARBY) return false;
  if (erases(last)) return erases(next);
  return types(last) && types(next) && next.removed === 0 && !next.inserted.includes('\n');
}
