/* Guesses at text that is not Unicode, and so does not say what it is. */

/** Some releases of Node take Windows-1252 for Latin-1, which differs from it in these 32. */
const WINDOWS_LETTERS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Western text can decode as Japanese by chance, but then has lone letters within Latin words. */
const JAPANESE =
  /[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2}|(?<![a-z\u0080-\uffff])[\u2010-\u9fff\uff01-\uff5e](?![a-z\u0080-\uffff])/i;
/** Kana and everyday kanji start with these. An accented letter starts only rare kanji. */
const COMMON_SHIFT_JIS = /[\x81-\x9f]/;
/** In Shift_JIS, GBK and Big5 this backslash is half of a letter. Left alone, it would join two lines of C. */
const SPLIT_LETTER = /(?:[\x81-\x9f]|(?<![a-z])[\xa0-\xfe]|[\x81-\xfe].[\xa0-\xfe])\\[\r\n]/i;
const UTF8_LETTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

export function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** A byte-order mark decides; without one, mostly-ASCII UTF-16 has a zero in every other byte. */
export function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 512);
  const zeros = [0, 1].map(
    (parity) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length,
  );
  if (Math.max(...zeros) <= head.length / 8) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** One character for each byte, for patterns to work on. */
const byteText = (bytes: Uint8Array): string =>
  new TextDecoder('utf-16le').decode(new Uint16Array(bytes));

const asWindows = (raw: string): string =>
  raw.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_LETTERS[byte.charCodeAt(0) - 0x80]);

/** UTF-8 into which a few Western bytes were pasted. Nothing, if it is not mostly UTF-8. */
function repairUtf8(raw: string): string | undefined {
  const count = (text: string): number => text.replace(/[^\x80-\xff]+/g, '').length;
  if (count(raw) < 3 * count(raw.replace(UTF8_LETTER, ''))) return undefined;
  const decoder = new TextDecoder();
  return raw.replace(new RegExp(`${UTF8_LETTER.source}|[\\x80-\\x9f]`, 'g'), (run) =>
    run.length === 1
      ? asWindows(run)
      : decoder.decode(Uint8Array.from(run, (byte) => byte.charCodeAt(0))),
  );
}

export function guessText(bytes: Uint8Array): [text: string, encoding: string] {
  const raw = byteText(bytes);
  const first = (
    encodings: string[],
    fits: (text: string) => boolean,
  ): [string, string] | undefined => {
    for (const encoding of encodings) {
      const text = decodeStrictly(bytes, encoding);
      if (text !== undefined && fits(text)) return [text, encoding];
    }
    return undefined;
  };
  const hasWholeLetters = (text: string): boolean => !/\P{ASCII}\\[\r\n]/u.test(text);
  const found =
    (SPLIT_LETTER.test(raw) ? first(['Shift_JIS', 'GBK'], hasWholeLetters) : undefined) ??
    first(COMMON_SHIFT_JIS.test(raw) ? ['EUC-JP', 'Shift_JIS'] : ['EUC-JP'], (text) =>
      JAPANESE.test(text),
    );
  if (found) return found;
  const repaired = repairUtf8(raw);
  return repaired === undefined
    ? [asWindows(raw), 'Windows-1252']
    : [repaired, 'a mixture of UTF-8 and Windows-1252'];
}
