import { InputError } from '../engine/errors';

function attempt(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** A byte-order mark decides; without one, mostly-ASCII UTF-16 has a zero in every other byte. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 512);
  const zeros = [0, 1].map(
    (parity) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length,
  );
  if (Math.max(...zeros) <= head.length / 8) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Western text can decode as Japanese by chance, but then has no two Japanese letters in a row. */
const looksJapanese = (text: string | undefined): boolean =>
  /[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2}/.test(text ?? '');

/**
 * The one place where a user's text file becomes text, with `\n` for every line end. A file that is
 * not Unicode does not say what it is, so `warn` hears what it was taken for.
 */
export function decodeText(
  bytes: Uint8Array,
  name: string,
  warn?: (message: string) => void,
): string {
  let text = attempt(bytes, utf16Order(bytes) ?? 'utf-8');
  if (text?.includes('\0') ?? bytes.includes(0))
    throw new InputError(`${name} is not a text file.`);
  if (text === undefined) {
    const guess =
      ['EUC-JP', 'Shift_JIS'].find((encoding) => looksJapanese(attempt(bytes, encoding))) ??
      'Windows-1252';
    text = new TextDecoder(guess).decode(bytes);
    warn?.(`${name} is not UTF-8, and was read as ${guess}. If that is wrong, save it as UTF-8.`);
  }
  // DOS editors end a file with Ctrl-Z.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text)
    .replace(/^\ufeff+/, '')
    .replace(/\r*\n|\r/g, '\n');
}

/** `name`, or `name 2`, `name 3` and so on, whichever is the first not taken. */
export function freshName(name: string, taken: readonly string[], separator: string = ' '): string {
  let candidate = name;
  for (let count = 2; taken.includes(candidate); count++) candidate = `${name}${separator}${count}`;
  return candidate;
}

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** The distinct items as a list, with the middle left out if there are more than `most`. */
export function abridge(items: readonly string[], most: number = 12): string {
  const values = [...new Set(items)];
  return values.length > most
    ? `${values.slice(0, 2).join(', ')} … ${values.at(-1)} (${values.length} in all)`
    : values.join(', ');
}
