import type { z } from 'zod';
import { normalize, parseNumber } from '../../machine/engine/parameters';

type Holder = Record<PropertyKey, unknown>;

function converted(value: unknown, expected: string): unknown {
  if (expected === 'string' && (typeof value === 'number' || typeof value === 'boolean'))
    return String(value);
  if (typeof value !== 'string') return value;
  const text = normalize(value);
  if (expected === 'boolean' && /^(true|false)$/i.test(text)) return /^t/i.test(text);
  return expected === 'number' && Number.isFinite(parseNumber(text)) ? parseNumber(text) : value;
}

/** People put numbers in quotes, and leave them off. Mends that in place, where the schema is clear. */
export function withExpectedTypes(schema: z.ZodType, value: unknown): unknown {
  for (const issue of schema.safeParse(value).error?.issues ?? []) {
    const key = issue.path.at(-1);
    if (key === undefined) continue;
    const holder = issue.path
      .slice(0, -1)
      .reduce((at, step) => at[step] as Holder, value as Holder);
    if (!Object.hasOwn(holder, key)) continue;
    if (issue.code === 'invalid_type') holder[key] = converted(holder[key], issue.expected);
    if (issue.code === 'invalid_value')
      holder[key] = converted(holder[key], typeof issue.values[0]);
  }
  return value;
}
