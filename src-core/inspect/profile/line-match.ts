/**
 * Where each line of a file is after an edit, counting from 1. Lines that were changed, or that
 * cannot be told apart among the changes, are left out.
 */
export function matchLines(before: string, after: string): Map<number, number> {
  const [old, now] = [before.split('\n'), after.split('\n')];
  const places = new Map<number, number>();
  const taken = new Set<number>();
  const follow = (from: number, to: number, step: 1 | -1): void => {
    for (; from in old && old[from] === now[to]; from += step, to += step) {
      if (places.has(from + 1) || taken.has(to)) return;
      places.set(from + 1, to + 1);
      taken.add(to);
    }
  };
  const uniqueIn = (lines: readonly string[]): Map<string, number> => {
    const indexes = new Map<string, number>();
    lines.forEach((line, index) => indexes.set(line, indexes.has(line) ? -1 : index));
    return new Map([...indexes].filter(([, index]) => index >= 0));
  };
  follow(0, 0, 1);
  follow(old.length - 1, now.length - 1, -1);
  // A line that both have just once anchors its neighbours.
  const anchors = uniqueIn(now);
  for (const [line, from] of uniqueIn(old)) {
    const to = anchors.get(line);
    if (to === undefined) continue;
    follow(from, to, 1);
    follow(from - 1, to - 1, -1);
  }
  return places;
}
