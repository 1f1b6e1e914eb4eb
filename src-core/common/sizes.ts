export const KIB = 1024;
export const MIB = 1024 * KIB;
const SIZE_UNITS = ['B', 'KiB', 'MiB', 'GiB'];

export function formatSize(bytes: number): string {
  let unit = 0;
  while (bytes !== 0 && unit < SIZE_UNITS.length - 1 && bytes % KIB ** (unit + 1) === 0) unit++;
  return `${bytes / KIB ** unit}${SIZE_UNITS[unit]}`;
}
