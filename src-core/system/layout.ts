import { Graph, layout } from '@dagrejs/dagre';
import type { ComponentDefinition } from '../engine/component';
import { findDefinition } from './catalogue';
import { splitEnd, type SystemFile } from './system-file';

export const NODE_WIDTH = 192;
export const NODE_HEIGHT = 80;
export const GRID = 8;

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

/** Arranges a system in layers, with processors on top and wires in the order of their ports. */
export function layOut(system: SystemFile): SystemFile {
  const graph = new Graph().setGraph({ nodesep: 40, ranksep: 48 }).setDefaultEdgeLabel(() => ({}));
  const types = new Map(system.components.map(({ id, type }) => [id, type]));
  // Dagre keeps nodes in plain objects, where a user's name could be one of Object's own.
  const key = (id: string): string => `#${id}`;
  for (const id of types.keys()) graph.setNode(key(id), { width: NODE_WIDTH, height: NODE_HEIGHT });
  const edges = system.wires.flatMap((wire) => {
    const [[from, port], [to]] = [splitEnd(wire.from), splitEnd(wire.to)];
    const definition = findDefinition(types.get(from) ?? '');
    const place = definition && placePorts(definition).find(({ name }) => name === port);
    return place && types.has(to) && from !== to ? [{ from, to, place }] : [];
  });
  for (const { from, to, place } of edges.sort((a, b) => a.place.across - b.place.across)) {
    if (place.side === 'bottom') graph.setEdge(key(from), key(to));
    else graph.setEdge(key(to), key(from));
  }
  layout(graph, { disableOptimalOrderHeuristic: true });
  const snap = (value: number): number => Math.round(value / GRID) * GRID;
  const components = system.components.map((entry) => {
    const { x, y } = graph.node(key(entry.id)) as { x: number; y: number };
    return { ...entry, position: { x: snap(x - NODE_WIDTH / 2), y: snap(y - NODE_HEIGHT / 2) } };
  });
  return { ...system, components };
}

export function withPositions(system: SystemFile): SystemFile {
  return system.components.every(({ position }) => position) ? system : layOut(system);
}
