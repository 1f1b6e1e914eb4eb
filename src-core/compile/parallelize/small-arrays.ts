import { allRegions, type Region } from './blocks';
import { accessesOf, type Access, type Variable } from './code';
import type { SplitLoop } from './loops';
import { threadsBelow } from './steps';
import { affineOf, constantOf } from './subscripts';

const MOST_ELEMENTS = 16;
const MOST_TRIPS = 64;

/** The index of an access in each iteration, if those are constants. */
function indicesOf(
  { subscripts }: Access,
  { counter, first, step, trips }: SplitLoop,
): number[] | undefined {
  const form = affineOf(subscripts[0]);
  if (
    !form ||
    trips === undefined ||
    trips > MOST_TRIPS ||
    [...form.terms.keys()].some((variable) => variable !== counter)
  )
    return undefined;
  return threadsBelow(trips).map(
    (trip) => form.constant + (form.terms.get(counter) ?? 0) * (first! + trip * step),
  );
}

function hasKnownWriters(array: Variable, region: Region): boolean {
  if (region.kind !== 'block' && region.kind !== 'split') return true;
  const all =
    region.kind === 'block' ? region.tasks.flatMap(({ accesses }) => accesses) : region.accesses;
  const accesses = all.filter(({ variable }) => variable === array);
  if (accesses.some(({ subscripts }) => subscripts.length === 0)) return false;
  return accesses
    .filter(({ writes }) => writes)
    .every((access) =>
      region.kind === 'block'
        ? constantOf(access.subscripts[0])! in threadsBelow(array.dimensions[0])
        : indicesOf(access, region) && region.handovers.every(({ carries }) => carries === 'value'),
    );
}

function separateInLoop(array: Variable, elements: readonly Variable[], loop: SplitLoop): void {
  const { width, elementsRead, elementsWritten } = loop;
  for (const statement of loop.body)
    for (const access of accessesOf([statement]).filter(({ variable }) => variable === array)) {
      const uses =
        indicesOf(access, loop)?.map((index, trip) => ({
          element: elements[index],
          thread: trip % width,
        })) ??
        elements.flatMap((element) => threadsBelow(width).map((thread) => ({ element, thread })));
      for (const { element, thread } of uses.filter((use) => use.element)) {
        // A write that may not happen leaves the old value, so the writer needs that too.
        if (!access.writes || statement.kind !== 'assignment')
          elementsRead.set(element, [...(elementsRead.get(element) ?? []), thread]);
        if (access.writes) elementsWritten.set(element, thread);
      }
    }
  for (const read of accessesOf([{ ...loop.loop, body: [] }]))
    if (read.variable === array)
      for (const element of elements) elementsRead.set(element, threadsBelow(width));
  loop.accesses = loop.accesses.filter(({ variable }) => variable !== array);
}

/**
 * Where it is known which thread writes each element of a small local array, every thread gets its
 * own copy, and the elements travel as scalars do. Returns those arrays.
 */
export function separateSmallArrays(
  regions: readonly Region[],
  variables: readonly Variable[],
): Variable[] {
  const all = allRegions(regions);
  const arrays = variables.filter(
    (each) =>
      each.origin === 'local' &&
      each.dimensions.length === 1 &&
      each.dimensions[0] <= MOST_ELEMENTS &&
      all.every((region) => hasKnownWriters(each, region)),
  );
  for (const array of arrays) {
    const elements = threadsBelow(array.dimensions[0]).map((index): Variable => ({
      ...array,
      name: `${array.name}[${index}]`,
      dimensions: [],
      inMemory: false,
    }));
    const separate = (access: Access): Access[] => {
      if (access.variable !== array) return [access];
      const element = elements[constantOf(access.subscripts[0]) ?? -1];
      return (element ? [element] : elements).map((variable) => ({
        ...access,
        variable,
        subscripts: [],
      }));
    };
    for (const region of all) {
      if (region.kind === 'split') separateInLoop(array, elements, region);
      if (region.kind === 'block')
        for (const task of region.tasks) task.accesses = task.accesses.flatMap(separate);
    }
  }
  return arrays;
}
