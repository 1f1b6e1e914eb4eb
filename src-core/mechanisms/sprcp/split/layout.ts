import type { Variable } from '../../../compile/c/tree';
import { isArray } from '../../../compile/c/types';
import type { Element, Segment } from './accesses';
import type { Plan } from './plan';

/** Where the LSU and the threads agree to put things. */

/** In the mailbox, the tag and the reply's address come before the arguments. */
export const FIRST_ARGUMENT = 2;

/** DR holds the scalar arguments, then the result, then each thread's share of a reduction. */
export const scalarsOf = ({ kernel }: Plan): Variable[] =>
  kernel.parameters.filter((each) => !isArray(each));
export const resultRegister = (plan: Plan): number => scalarsOf(plan).length;

/** A batch fills a ring row by row. A row holds one element for each iteration. */
export const inputRow = ({ loads }: Segment, element: Element): number => loads.indexOf(element);
export const outputRow = ({ stores }: Segment, element: Element): number => stores.indexOf(element);
/** After the values come the flags of the stores that may not happen. */
export const guardRow = ({ stores }: Segment, element: Element): number =>
  stores.length + stores.filter(({ guard }) => guard).indexOf(element);
export const outputRows = ({ stores }: Segment): number =>
  stores.length + stores.filter(({ guard }) => guard).length;
export const usesLsu = ({ loads, stores }: Segment): boolean => loads.length + stores.length > 0;

/** `base + 3`, or `base` alone. */
export const plus = (base: string, offset: number, space: string = ' '): string =>
  offset === 0 ? base : [base, '+', offset].join(space);
