import type { ValueType } from './types';

export function declareArray({ element, dimensions }: ValueType, name: string): string {
  return `${element} ${name}${dimensions.map((length) => `[${length}]`).join('')}`;
}

export function declarePointer(
  { element, dimensions, isConstant }: ValueType,
  name: string,
): string {
  const rows = dimensions
    .slice(1)
    .map((length) => `[${length}]`)
    .join('');
  return `${isConstant ? 'const ' : ''}${element} ${rows ? `(*${name})${rows}` : `*${name}`}`;
}

const DECLARATION_WIDTH = 88;

/** Declarators of one type share a line, as long as it has room. */
export function declareTogether(
  declarations: readonly (readonly [type: string, declarator: string])[],
): string[] {
  const lines: { type: string; text: string }[] = [];
  for (const [type, declarator] of declarations) {
    const line = lines.find(
      (each) => each.type === type && each.text.length + declarator.length < DECLARATION_WIDTH,
    );
    if (line) line.text += `, ${declarator}`;
    else lines.push({ type, text: `${type} ${declarator}` });
  }
  return lines.map(({ text }) => `${text};`);
}
