import { hex } from '../../common/errors';
import type { TableCell } from './metrics';

export type SymbolAt = (address: number) => string | undefined;

/** An address and its symbol, as two cells of a component's view. */
export function placeCells(address: number | undefined, symbolAt: SymbolAt): TableCell[] {
  return address === undefined ? [null, null] : [hex(address), symbolAt(address >>> 0) ?? null];
}

export const yesOrNo = (holds: boolean): string => (holds ? 'yes' : 'no');

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;
