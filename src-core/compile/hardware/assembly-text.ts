import { InputError } from '../../common/errors';
import { Refusal, type Place } from './refusal';

/** A line of assembly that says something. */
export interface Statement extends Place {
  labels: string[];
  /** In lower case. Empty, on a line of labels. */
  mnemonic: string;
  operands: string[];
}

export const IDENTIFIER = /^[A-Za-z_]\w*$/;
const MAX_REPORTED = 20;
const MAX_LINES = 20_000;
/** Of a line without its comment. */
const LONGEST_CODE = 1000;
/** Past these, nothing more is read. */
const MAX_ERRORS = 200;

/** Full-width letters become plain ones, but not in quotes, where they name a file. */
function codeOf(line: string): string {
  const plain = line
    .slice(0, 2 * LONGEST_CODE)
    .replace(/"[^"]*"|([^"]+)/g, (all, bare?: string) => bare?.normalize('NFKC') ?? all);
  return /^(?:"[^"]*"|(?!\/\/)[^;#])*/.exec(plain)![0];
}

/** Splits at the commas that are outside quotes and brackets. */
function operandsOf(text: string): string[] {
  const operands = [''];
  for (const [token] of text.matchAll(/"[^"]*"|\([^()]*\)|[^]/g)) {
    if (token === ',') operands.push('');
    else operands[operands.length - 1] += token;
  }
  return text.trim() ? operands.map((each) => each.trim()) : [];
}

/** Comments begin with `;`, `#` or `//`. */
export function readStatements(file: string, text: string): Statement[] {
  const lines = text.split(/\r\n?|\n/, MAX_LINES + 1);
  if (lines.length > MAX_LINES)
    throw new Refusal({ file, line: MAX_LINES }, `The file may have ${MAX_LINES} lines.`);
  return lines.flatMap((raw, index) => {
    const place = { file, line: index + 1 };
    const code = codeOf(raw);
    if (code.length > LONGEST_CODE)
      throw new Refusal(place, `A line may have ${LONGEST_CODE} characters before its comment.`);
    const [, labels, mnemonic, rest] = /^((?:\s*\w+\s*:)*)\s*(\S*)(.*)$/s.exec(code)!;
    if (!labels && !mnemonic) return [];
    const names = labels.match(/\w+/g) ?? [];
    return {
      ...place,
      labels: names,
      mnemonic: mnemonic.toLowerCase(),
      operands: operandsOf(rest),
    };
  });
}

/** Decimal, `0x` or `0b`, within 32 bits. Nothing, if the text is no number. */
export function readInteger(text: string): number | undefined {
  const [, sign, digits] = /^([-+]?)\s*(0x[\da-f]+|0b[01]+|\d+)$/i.exec(text) ?? [];
  if (!digits) return undefined;
  const value = sign === '-' ? 0 - Number(digits) : Number(digits);
  if (value < -(2 ** 31) || value >= 2 ** 32) throw new InputError(`${text} does not fit 32 bits.`);
  return value;
}

/** Gathers an assembler's errors, so that one build shows them all. */
export class AssemblyErrors {
  private readonly found: [line: number, refusal: Refusal][] = [];

  /** Runs `read`, and keeps what it refuses. */
  at(place: Place, read: () => void): void {
    if (this.found.length >= MAX_ERRORS) return;
    try {
      read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.found.push([place.line, new Refusal(place, error.message)]);
    }
  }

  throwAny(): void {
    const first = this.found.sort(([a], [b]) => a - b).slice(0, MAX_REPORTED);
    if (first.length > 0) throw new InputError(first.map(([, { message }]) => message).join('\n'));
  }
}
