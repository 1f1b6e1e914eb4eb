import type { z } from 'zod';

type Issue = z.core.$ZodRawIssue;

const SHOWN_LENGTH = 40;

const TYPES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'an object',
  record: 'an object',
};

const figure = (value: number | bigint): string => value.toLocaleString('en');

function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > SHOWN_LENGTH ? `${value.slice(0, SHOWN_LENGTH)}…` : value);
}

function outOfBounds(
  { input, inclusive }: Issue,
  bound: number | bigint,
  isUpper: boolean,
): string {
  const side = isUpper ? 'at most' : 'at least';
  if (typeof input !== 'string' && !Array.isArray(input)) {
    const relation = inclusive === false ? (isUpper ? 'below' : 'above') : side;
    return `it must be ${relation} ${figure(bound)}, not ${shown(input)}.`;
  }
  if (input.length === 0) return 'it cannot be empty.';
  const unit = typeof input === 'string' ? 'characters' : 'entries';
  return `it ${isUpper ? 'may' : 'must'} have ${side} ${figure(bound)} ${unit}, and has ${figure(input.length)}.`;
}

/** What is wrong with a value, in the user's terms. A schema's own message comes before this one. */
export function plainMessage(issue: Issue): string {
  const { input } = issue;
  if (input === undefined) return 'this key is missing.';
  switch (issue.code) {
    case 'too_big':
      return outOfBounds(issue, issue.maximum, true);
    case 'too_small':
      return outOfBounds(issue, issue.minimum, false);
    case 'invalid_type':
      return `it must be ${TYPES[issue.expected] ?? issue.expected}, not ${shown(input)}.`;
    case 'invalid_value':
      return `it must be ${issue.values.map(shown).join(' or ')}, not ${shown(input)}.`;
    case 'unrecognized_keys':
      return `unknown key ${shown(issue.keys[0])}.`;
    case 'invalid_union':
      return 'options' in issue && Array.isArray(issue.options)
        ? `it must be ${issue.options.map(shown).join(' or ')}.`
        : `it cannot be ${shown(input)}.`;
    default:
      return `it cannot be ${shown(input)}.`;
  }
}
