import { Graph, layout } from '@dagrejs/dagre';
import type { ComponentDefinition } from '../engine/component';
import type { Catalogue } from './catalogue';
import { splitEnd, type SystemFile } from './system-file';

export const NODE_WIDTH = 192;
export const NODE_HEIGHT = 80;
export const GRID = 8;
const GAP = 48;
const MIN_BLOCK = 3;

export interface PortPlace {
  name: string;
  side: 'top' | 'bottom';
  /** From 0 at the node's left edge to 1 at its right. */
  across: number;
}

export function placePorts({ ports }: ComponentDefinition): PortPlace[] {
  const sideOf = (name: string): PortPlace['side'] =>
    ports[name].side ?? (ports[name].direction === 'in' ? 'top' : 'bottom');
  return Object.keys(ports).map((name) => {
    const neighbours = Object.keys(ports).filter((other) => sideOf(other) === sideOf(name));
    return {
      name,
      side: sideOf(name),
      across: (neighbours.indexOf(name) + 0.5) / neighbours.length,
    };
  });
}

type Edge = readonly [upper: string, lower: string];

/** Wires from the upper component to the lower, in the order of their ports. */
function edgesOf(catalogue: Catalogue, { components, wires }: SystemFile): Edge[] {
  const types = new Map(components.map(({ id, type }) => [id, type]));
  return wires
    .flatMap((wire) => {
      const [[from, port], [to]] = [splitEnd(wire.from), splitEnd(wire.to)];
      const definition = catalogue.findDefinition(types.get(from) ?? '');
      const place = definition && placePorts(definition).find(({ name }) => name === port);
      return place && types.has(to) && from !== to ? [{ from, to, place }] : [];
    })
    .sort((a, b) => a.place.across - b.place.across)
    .map(({ from, to, place }) => (place.side === 'bottom' ? [from, to] : [to, from]));
}

/** Components of one type that hang from the same one, and from nothing else, are laid out as a block. */
function blocksOf({ components }: SystemFile, edges: readonly Edge[]): string[][] {
  const kin = new Map<string, string[]>();
  for (const { id, type } of components) {
    const own = edges.filter((edge) => edge.includes(id));
    const family = JSON.stringify(own.length === 1 && own[0][1] === id ? [own[0][0], type] : id);
    kin.set(family, [...(kin.get(family) ?? []), id]);
  }
  return [...kin.values()].flatMap((ids) =>
    ids.length >= MIN_BLOCK ? [ids] : ids.map((id) => [id]),
  );
}

/** Rows are offset like bricks, so that a wire to one row passes between the nodes of the row above. */
function placesInBlock(count: number): { x: number; y: number }[] {
  const columns = Math.ceil(Math.sqrt(count));
  return Array.from({ length: count }, (_, index) => {
    const row = Math.floor(index / columns);
    return {
      x: ((index % columns) + (row % 2) / 2) * (NODE_WIDTH + GAP),
      y: row * (NODE_HEIGHT + GAP),
    };
  });
}

/** Arranges a system in layers, with wires running down from one to the next. */
export function layOut(catalogue: Catalogue, system: SystemFile): SystemFile {
  const graph = new Graph()
    .setGraph({ nodesep: GAP, ranksep: GAP })
    .setDefaultEdgeLabel(() => ({}));
  const edges = edgesOf(catalogue, system);
  const blocks = blocksOf(system, edges);
  const keys = new Map(blocks.flatMap((ids, block) => ids.map((id) => [id, `block ${block}`])));
  for (const ids of blocks) {
    const width = NODE_WIDTH + Math.max(...placesInBlock(ids.length).map(({ x }) => x));
    graph.setNode(keys.get(ids[0])!, {
      width,
      height: NODE_HEIGHT + placesInBlock(ids.length).at(-1)!.y,
    });
  }
  for (const [upper, lower] of edges) graph.setEdge(keys.get(upper)!, keys.get(lower)!);
  layout(graph, { disableOptimalOrderHeuristic: true });

  const snap = (value: number): number => Math.round(value / GRID) * GRID;
  const positions = new Map(
    blocks.flatMap((ids) => {
      const { x, y, width, height } = graph.node(keys.get(ids[0])!) as Record<
        'x' | 'y' | 'width' | 'height',
        number
      >;
      return placesInBlock(ids.length).map((place, at) => [
        ids[at],
        { x: snap(x - width / 2 + place.x), y: snap(y - height / 2 + place.y) },
      ]);
    }),
  );
  return {
    ...system,
    components: system.components.map((entry) => ({ ...entry, position: positions.get(entry.id) })),
  };
}

export function withPositions(catalogue: Catalogue, system: SystemFile): SystemFile {
  return system.components.every(({ position }) => position) ? system : layOut(catalogue, system);
}
