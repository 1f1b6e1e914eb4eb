/** The index of the last item whose key is at most `limit`, or -1. The keys must ascend. */
export function lastAtMost<T>(
  items: readonly T[],
  keyOf: (item: T) => number,
  limit: number,
): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(items[middle]) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
