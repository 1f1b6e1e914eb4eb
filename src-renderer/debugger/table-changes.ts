import type { TableCell } from '@core/machine/engine/metrics';

export interface MarkedRow {
  cells: TableCell[];
  /** For each cell. All are, in a new row. */
  changed: boolean[];
}

/** How many leading columns it takes to tell the rows apart. */
function keyWidth(tables: readonly TableCell[][][], columns: number): number {
  for (let width = 1; width < columns; width++) {
    const isKey = (rows: TableCell[][]): boolean =>
      new Set(rows.map((row) => JSON.stringify(row.slice(0, width)))).size === rows.length;
    if (tables.every(isKey)) return width;
  }
  return columns;
}

/** Compares rows with those of the stop before. A table declares no key, so its first columns serve. */
export function markChanges(rows: TableCell[][], before: TableCell[][] | undefined): MarkedRow[] {
  if (!before) return rows.map((cells) => ({ cells, changed: [] }));
  const width = keyWidth([rows, before], rows.at(0)?.length ?? 0);
  const keyOf = (row: TableCell[]): string => JSON.stringify(row.slice(0, width));
  const old = new Map(before.map((row) => [keyOf(row), row]));
  return rows.map((cells) => {
    const was = old.get(keyOf(cells));
    return { cells, changed: cells.map((cell, column) => !was || was[column] !== cell) };
  });
}
