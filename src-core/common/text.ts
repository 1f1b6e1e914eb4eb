import { decodeStrictly, guessText, utf16Order } from './encodings';
import { InputError } from './errors';

const CTRL_Z = 0x1a;

/**
 * The one place where a user's text file becomes text, with `\n` for every line end. A file that is
 * not Unicode does not say what it is, so `warn` hears what it was taken for.
 */
export function decodeText(
  bytes: Uint8Array,
  name: string,
  warn?: (message: string) => void,
): string {
  let text = decodeStrictly(bytes, utf16Order(bytes) ?? 'utf-8');
  if (text?.includes('\0') ?? bytes.includes(0))
    throw new InputError(`${name} is not a text file: it has a zero byte.`);
  if (text === undefined) {
    // Node's Shift_JIS would turn a Ctrl-Z into another control character.
    const [guess, encoding] = guessText(bytes.at(-1) === CTRL_Z ? bytes.subarray(0, -1) : bytes);
    text = guess;
    warn?.(
      `${name} is not UTF-8, and was read as ${encoding}. If that is wrong, save it as UTF-8.`,
    );
  }
  // DOS editors end a file with Ctrl-Z.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text)
    .replace(/^\ufeff+/, '')
    .replace(/\r{0,2}\n|\r/g, '\n');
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
