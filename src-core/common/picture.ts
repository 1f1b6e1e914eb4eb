/* What charts, diagrams and timelines share when they are drawn: the result, the ink and the type. */

export interface Picture {
  svg: string;
  width: number;
  height: number;
}

export interface Ink {
  text: string;
  faint: string;
  rule: string;
  paper: string;
  alert: string;
}

export const inkOf = (dark: boolean): Ink =>
  dark
    ? { text: '#e3e7ee', faint: '#9aa4b4', rule: '#2f3642', paper: '#1b1f26', alert: '#ff8a80' }
    : { text: '#1c2330', faint: '#5b6678', rule: '#e2e5eb', paper: '#ffffff', alert: '#b3261e' };

export const FONT = 'Inter Variable, Inter, Helvetica, Arial, sans-serif';

/** A generous guess, since text cannot be measured without a page. */
export function textWidth(text: string, size: number): number {
  return (
    [...text].reduce((sum, letter) => sum + (letter.charCodeAt(0) > 0x2e7f ? 1 : 0.58), 0) * size
  );
}

export function wrapText(text: string, size: number, width: number): string[] {
  const lines = [''];
  for (const piece of text.match(/[\u2e80-\uffff]|[^\s\u2e80-\uffff]+\s*|\s+/g) ?? []) {
    if (lines.at(-1) !== '' && textWidth(lines.at(-1) + piece, size) > width) lines.push('');
    lines[lines.length - 1] += piece;
  }
  return lines;
}
