import { distance } from 'fastest-levenshtein';

/** Input that Corewright refuses. Its message is for the user and is shown without a stack. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A sentence that offers the closest known name, or else lists the known names. */
export function suggest(name: string, known: readonly string[]): string {
  const gaps = known.map((other) => distance(name.toLowerCase(), other.toLowerCase()));
  const smallest = Math.min(...gaps);
  if (smallest <= Math.max(1, Math.floor(name.length / 3))) {
    return `Did you mean "${known[gaps.indexOf(smallest)]}"?`;
  }
  return known.length > 0 ? `Choose from: ${known.join(', ')}.` : 'There are none to choose from.';
}

/** Looks up a name that a user typed, without finding `constructor` and its kin. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export function hex(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, '0')}`;
}
