import type { Point } from './editing';
import type { SystemGraph } from './graph';
import type { SystemFile, Wire } from './system-file';

/** How much more a step aside counts than a step ahead. */
const ASIDE = 2;

/**
 * The nearest component in a direction, given as a unit step. From no component, it is the first
 * that one meets coming that way.
 */
export function neighbourOf(
  { components }: SystemFile,
  from: string | undefined,
  way: Point,
): string | undefined {
  const origin = components.find(({ id }) => id === from)?.position;
  const candidates = components.flatMap(({ id, position }) => {
    const [x, y] = [position!.x - (origin?.x ?? 0), position!.y - (origin?.y ?? 0)];
    const [ahead, aside] = [x * way.x + y * way.y, Math.abs(x * way.y + y * way.x)];
    if (!origin) return [{ id, distance: ahead }];
    return ahead > 0 ? [{ id, distance: ahead + ASIDE * aside }] : [];
  });
  return candidates.sort((a, b) => a.distance - b.distance).at(0)?.id;
}

/** Every wire that could be added at a component: those from it, then those to it. */
export function possibleWires(graph: SystemGraph, id: string): Wire[] {
  const endsOf = (name: string): string[] =>
    Object.keys(graph.nodes.get(name)?.links ?? {}).map((port) => `${name}.${port}`);
  const ends = [...graph.nodes.keys()].flatMap(endsOf);
  const outward = endsOf(id).flatMap((from) => ends.map((to) => ({ from, to })));
  return [...outward, ...outward.map(({ from, to }) => ({ from: to, to: from }))].filter(
    (wire) => !graph.refuse(wire),
  );
}
