import type { AstNode } from './clang-ast';
import { constant, integer, type Constant } from './tree';

const SUFFIXES: Readonly<Record<string, string>> = {
  'unsigned int': 'u',
  long: 'l',
  'unsigned long': 'ul',
  'long long': 'll',
  'unsigned long long': 'ull',
};

export function integerLiteral({ value }: AstNode, type: string): Constant {
  // clang gives a negative character as an unsigned number.
  if (type === 'int') return integer(Number(value) | 0);
  return constant(type, value + (SUFFIXES[type] ?? ''), Number(value));
}

/** The shortest literal that has the same value. */
export function floatingText(digits: string, type: string): string {
  const round = type === 'float' ? Math.fround : Number;
  const value = round(Number(digits));
  if (!Number.isFinite(value)) return `__builtin_inf${type === 'float' ? 'f' : ''}()`;
  let precision = 1;
  while (round(Number(value.toPrecision(precision))) !== value) precision++;
  const text = String(Number(value.toPrecision(precision)));
  return text + (/[.e]/.test(text) ? '' : '.0') + (type === 'float' ? 'f' : '');
}
