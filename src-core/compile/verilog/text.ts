const LINE_LENGTH = 96;

/** A user's text for a comment, with nothing left that could end it or be read as a directive. */
export const quoted = (text: string): string => `"${text.replace(/[^\p{L}\p{N} ,.+-]/gu, '_')}"`;

export const comment = (text: string): string => `// ${text}`;

/** With all the digits of its width. */
export const hexLiteral = (bits: number, value: number): string =>
  `${bits}'h${value.toString(16).padStart(Math.ceil(bits / 4), '0')}`;

export const decimalLiteral = (bits: number, value: number): string => `${bits}'d${value}`;

/** The range of a vector. Its width is a number, or an expression of parameters. */
export const range = (width: number | string): string =>
  `[${typeof width === 'number' ? width - 1 : `${width}-1`}:0]`;

/** One of the equal fields of a vector, counted from the lowest bits. */
export const field = (vector: string, index: number, bits: number): string =>
  `${vector}[${bits * index}+:${bits}]`;

/** A list with commas, over as many lines as it needs. */
export function wrap(items: readonly string[], indent: string): string {
  const lines: string[][] = [[]];
  for (const item of items) {
    const last = lines[lines.length - 1];
    if (last.length > 0 && [indent, ...last, item].join(', ').length > LINE_LENGTH)
      lines.push([item]);
    else last.push(item);
  }
  return lines.map((line) => indent + line.join(', ')).join(',\n');
}

/** Joins signals for a port of an instance, the first of them in the lowest bits. */
export const concatenate = (signals: readonly string[]): string =>
  signals.length === 1 ? signals[0] : `{${wrap([...signals].reverse(), '        ').trimStart()}}`;
