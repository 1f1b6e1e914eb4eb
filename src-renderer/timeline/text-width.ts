const REMEMBERED = 10_000;
const context = document.createElement('canvas').getContext('2d')!;
const widths = new Map<string, number>();

export const fontOf = (size: number): string => `${size}px "Inter Variable", system-ui, sans-serif`;

/** How wide the window's font sets a text. */
export function widthOf(text: string, size: number): number {
  const key = `${size} ${text}`;
  if (!widths.has(key)) {
    if (widths.size > REMEMBERED) widths.clear();
    context.font = fontOf(size);
    widths.set(key, context.measureText(text).width);
  }
  return widths.get(key)!;
}
