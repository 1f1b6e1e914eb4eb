// The package's main entry is UMD, whose inner requires a bundler cannot follow.
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser/lib/esm/main.js';
import { z } from 'zod';
import { InputError, suggest } from '../engine/errors';

/** Reads JSON as people write it, with comments and trailing commas. */
export function parseJson(text: string, what: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return value;
  const line = text.slice(0, errors[0].offset).split('\n').length;
  const reason = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw new InputError(`${what} is not valid JSON: ${reason} on line ${line}.`);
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
  // A misspelt key also makes the right one missing, and the first is the better clue.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const place = issue.path.length > 0 ? ` at ${z.core.toDotPath(issue.path)}` : '';
  throw new InputError(`${what}${place}: ${issue.message}`);
}

/** Refuses a file of another kind, or from a newer release, before its fields are looked at. */
export function checkFormat(value: unknown, format: string, version: number, what: string): void {
  const header = z
    .looseObject({ format: z.literal(format), version: z.unknown() })
    .safeParse(value);
  if (!header.success)
    throw new InputError(`${what} is not a Corewright file with "format": "${format}".`);
  if (Number(header.data.version) > version) {
    throw new InputError(
      `${what} has version ${Number(header.data.version)}, from a newer Corewright. This one reads version ${version}.`,
    );
  }
}
