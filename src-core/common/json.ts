// The package's main entry is UMD, whose inner requires a bundler cannot follow.
import { parse, printParseErrorCode, visit } from 'jsonc-parser/lib/esm/main.js';
import { z } from 'zod';
import { describeIssues, InputError, suggest } from './errors';
import { plainMessage } from './schema-messages';

// For every schema, however it comes to be used.
z.config({ customError: plainMessage });

const OPTIONS = { allowTrailingComma: true };
const MAX_DEPTH = 64;
const SHOWN_LENGTH = 20;
/** A string or a comment, or else a space of the kind that word processors and input methods type. */
const ODD_SPACE = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|([\u00a0\u3000])/g;

/** Stops at the first mistake, and at whatever parsing would pass over in silence. */
function checkJson(text: string, what: string): void {
  const refuse = (reason: string, line: number): never => {
    throw new InputError(`${what} is not valid JSON: ${reason} on line ${line + 1}.`);
  };
  const open: Set<string>[] = [];
  const begin = (_offset: number, _length: number, line: number): void => {
    if (open.push(new Set()) > MAX_DEPTH) refuse(`more than ${MAX_DEPTH} brackets are open`, line);
  };
  const visitor: Parameters<typeof visit>[1] = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: () => open.pop(),
    onArrayEnd: () => open.pop(),
    onObjectProperty: (key, _offset, _length, line) => {
      if (key === '__proto__') refuse('unknown key "__proto__"', line);
      if (open.at(-1)!.has(key)) refuse(`the key "${key}" is given a second time`, line);
      open.at(-1)!.add(key);
    },
    onError: (code, offset, length, line) => {
      const reason = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
      const [found] = text.slice(offset, offset + Math.min(length, SHOWN_LENGTH)).split('\n');
      refuse(`${reason.toLowerCase()}${found && ` at ${found}`}`, line);
    },
  };
  visit(text, visitor, OPTIONS);
}

/** Reads JSON as people write it, with comments and trailing commas. */
export function parseJson(written: string, what: string): unknown {
  if (written.trim() === '') throw new InputError(`${what} is empty.`);
  const text = written.replace(ODD_SPACE, (all, space) => (space ? ' ' : all));
  checkJson(text, what);
  return parse(text, [], OPTIONS);
}

/** An object in which a misspelt key is refused with a suggestion. */
export function strictObject<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `unknown key "${issue.keys[0]}". ${suggest(issue.keys[0], Object.keys(shape))}`
        : undefined,
  });
}

export function conform<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new InputError(describeIssues(result.error, what));
}

/** Refuses a file of another kind, or from a newer release, before its fields are looked at. */
export function checkFormat(value: unknown, format: string, version: number, what: string): void {
  const header = z.record(z.string(), z.unknown()).safeParse(value).data ?? {};
  // Under a misspelt key, it is left to the schema, which has a suggestion.
  if (!Object.values(header).includes(format))
    throw new InputError(`${what} is not a Corewright file with "format": "${format}".`);
  if (Number(header.version) > version) {
    throw new InputError(
      `${what} has version ${Number(header.version)}, from a newer Corewright. This one reads version ${version}.`,
    );
  }
}
