import { CATALOGUE } from '@core/catalogue';
import type { Point } from '@core/machine/system/editing';
import { NODE_HEIGHT, NODE_WIDTH, withPositions } from '@core/machine/system/layout';
import { splitEnd, type SystemFile } from '@core/machine/system/system-file';

/** Leaves the wires long enough to show their colour. */
const STRETCH = 1.25;
/** A system that is this many times wider than high would be a mere line in a pane. */
const WIDEST = 5;

/** Where to show a system's components. A very wide system is cut into strips, one below the other. */
export function wrappedLayout(system: SystemFile): Map<string, Point> {
  const places = new Map(
    withPositions(CATALOGUE, system).components.map(({ id, position }) => [
      id,
      { x: position!.x, y: STRETCH * position!.y },
    ]),
  );
  const [xs, ys] = (['x', 'y'] as const).map((axis) => [...places.values()].map((at) => at[axis]));
  const left = Math.min(...xs);
  const width = Math.max(...xs) + NODE_WIDTH - left;
  const height = Math.max(...ys) + 2 * NODE_HEIGHT - Math.min(...ys);
  if (width < WIDEST * height) return places;

  const stripWidth = width / 2 ** Math.ceil(Math.log2(Math.sqrt(width / height)));
  const neighbours = new Map([...places.keys()].map((id): [string, string[]] => [id, []]));
  for (const wire of system.wires) {
    const [[from], [to]] = [splitEnd(wire.from), splitEnd(wire.to)];
    neighbours.get(from)!.push(to);
    neighbours.get(to)!.push(from);
  }
  // A component that hangs from one other stays with it, unless they are far apart.
  const stripOf = (id: string): number => {
    const { x } = places.get(id)!;
    const [parent, ...others] = neighbours.get(id)!.map((each) => places.get(each)!.x);
    const follows = others.length === 0 && Math.abs(parent - x) < stripWidth / 2;
    return Math.floor(((follows ? parent : x) - left) / stripWidth);
  };
  return new Map(
    [...places].map(([id, { x, y }]) => [
      id,
      { x: x - stripOf(id) * stripWidth, y: y + stripOf(id) * height },
    ]),
  );
}
