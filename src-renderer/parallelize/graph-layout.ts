import type {
  BlockReport,
  DependenceReport,
  StatementReport,
} from '@core/compile/parallelize/request';

export const NODE = { width: 36, height: 22 } as const;
const PITCH = { x: 66, y: 34 } as const;
const MARGIN = 16;

export interface GraphLayout {
  width: number;
  height: number;
  nodes: { statement: StatementReport; x: number; y: number }[];
  edges: { dependence: DependenceReport; path: string }[];
}

/** Hues a golden angle apart. A statement on all threads, or on none in particular, is grey. */
export function threadColour(threads: readonly number[]): string {
  return threads.length === 1
    ? `hsl(${(220 + 137.5 * threads[0]) % 360} 65% 55%)`
    : 'hsl(220 10% 55%)';
}

/** Left to right, with each statement one column after the last that it depends on. */
export function layOutGraph({ statements, dependences }: BlockReport): GraphLayout {
  const columns = new Map<string, number>();
  const heights: number[] = [];
  const nodes = statements.map((statement) => {
    const before = dependences.filter(({ to, distance }) => to === statement.label && !distance);
    const column = Math.max(0, ...before.map(({ from }) => columns.get(from)! + 1));
    columns.set(statement.label, column);
    heights[column] = (heights[column] ?? 0) + 1;
    return { statement, x: MARGIN + column * PITCH.x, y: MARGIN + (heights[column] - 1) * PITCH.y };
  });
  const edges = dependences.map((dependence) => {
    const [from, to] = [dependence.from, dependence.to].map((label) =>
      nodes.find(({ statement }) => statement.label === label)!,
    );
    if (dependence.distance) {
      const [start, end] = [from.x + NODE.width - 10, to.x + 10];
      const top = Math.min(from.y, to.y) - MARGIN;
      return {
        dependence,
        path: `M${start},${from.y} C${start},${top} ${end},${top} ${end},${to.y}`,
      };
    }
    const [x1, y1, x2, y2] = [
      from.x + NODE.width,
      from.y + NODE.height / 2,
      to.x,
      to.y + NODE.height / 2,
    ];
    // A long edge sags, to pass between the rows.
    const sag = x2 - x1 > PITCH.x ? NODE.height : 0;
    return {
      dependence,
      path: `M${x1},${y1} C${x1 + 20},${y1 + sag} ${x2 - 20},${y2 + sag} ${x2},${y2}`,
    };
  });
  return {
    nodes,
    edges,
    width: 2 * MARGIN + (heights.length - 1) * PITCH.x + NODE.width,
    height: 2 * MARGIN + (Math.max(...heights) - 1) * PITCH.y + NODE.height,
  };
}
