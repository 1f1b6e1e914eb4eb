import { InputError } from '../engine/errors';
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

/** Comments begin with `;`, `#` or `//`. */
export function readStatements(file: string, text: string): Statement[] {
  return text.split(/\r\n?|\n/).flatMap((raw, index) => {
    const code = /^(?:"[^"]*"|(?!\/\/)[^;#])*/.exec(raw.normalize('NFKC'))![0];
    const [, labels, mnemonic, rest] = /^((?:\s*\w+\s*:)*)\s*(\S*)(.*)$/s.exec(code)!;
    if (!labels && !mnemonic) return [];
    const operands = rest.trim() ? rest.split(/,(?![^(]*\))/).map((each) => each.trim()) : [];
    const names = labels.match(/\w+/g) ?? [];
    return { file, line: index + 1, labels: names, mnemonic: mnemonic.toLowerCase(), operands };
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
