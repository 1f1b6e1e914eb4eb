/** The first index below `length` for which `isPast` holds, as it does for all later ones. */
export function firstIndex(length: number, isPast: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the last item whose key is at most `limit`, or -1. The keys must ascend. */
export function lastAtMost<T>(
  items: readonly T[],
  keyOf: (item: T) => number,
  limit: number,
): number {
  return firstIndex(items.length, (index) => keyOf(items[index]) > limit) - 1;
}
