import { CATALOGUE } from '../../catalogue';
import { escapeHtml } from '../../common/figure';
import { FONT, inkOf, textWidth, type Picture } from '../../common/picture';
import { copiesOf, type SystemNode } from '../../machine/engine/component';
import type { Point } from '../../machine/system/editing';
import { groupColour } from '../../machine/system/group-colours';
import { NODE_HEIGHT, NODE_WIDTH, placePorts, withPositions } from '../../machine/system/layout';
import type { SystemFile } from '../../machine/system/system-file';
import { inOrder, nodeVersions } from './shown-systems';

const MARGIN = 16;
const INK = inkOf(false);
const EDGE = '#aab2c0';

function label(text: string, x: number, y: number, size: number, look: string): string {
  let shown = text;
  while (shown.length > 1 && textWidth(shown, size) > 160) shown = `${shown.slice(0, -2)}…`;
  return `<text x="${x}" y="${y}" font-size="${size}" ${look}>${escapeHtml(shown)}</text>`;
}

/** One text for several: `2KiB, 4-way` and `8KiB, 4-way` make `2KiB/8KiB, 4-way`. */
function spanOf(texts: readonly string[]): string {
  const split = [...new Set(texts)].map((text) => text.split(/([\s,]+)/));
  if (split.some(({ length }) => length !== split[0].length)) return 'varies';
  return split[0]
    .map((_, at) => {
      const words = inOrder(split.map((each) => each[at]));
      const isRange = words.length > 2 && words.every((word) => /^\d/.test(word));
      return isRange ? `${words[0]}–${words.at(-1)}` : words.join('/');
    })
    .join('');
}

function box(versions: readonly SystemNode[], { x, y }: Point): string {
  const { id, definition } = versions[0];
  const across = (describe: (node: SystemNode) => string): string => spanOf(versions.map(describe));
  const copies = across((node) => String(copiesOf(node)));
  const sheet = (shift: number): string =>
    `<rect x="${shift}" y="${shift}" width="${NODE_WIDTH}" height="${NODE_HEIGHT}" rx="10" fill="#fff" stroke="${EDGE}"/>`;
  return [
    `<g transform="translate(${x} ${y})">`,
    ...(copies === '1' ? [0] : [8, 4, 0]).map(sheet),
    `<rect x="12" y="26" width="28" height="28" rx="7" fill="${groupColour(definition)}"/>`,
    `<path transform="translate(16 30) scale(0.83)" d="${definition.icon}" fill="none" stroke="#fff" stroke-width="1.8"/>`,
    label(
      copies === '1' ? id : `${id} ×${copies}`,
      50,
      29,
      13,
      `font-weight="700" fill="${INK.text}"`,
    ),
    label(
      across((node) => definition.role?.(node) ?? definition.title),
      50,
      45,
      11,
      `fill="${INK.faint}"`,
    ),
    label(
      across((node) => definition.summary(node.parameters, node)),
      50,
      60,
      11,
      `fill="${INK.faint}"`,
    ),
    '</g>',
  ].join('');
}

/** A system as the canvas shows it, for print. `others` differ from it in parameters alone. */
export function drawSystem(system: SystemFile, others: readonly SystemFile[] = []): Picture {
  const places = new Map(
    withPositions(CATALOGUE, system).components.map(({ id, position }) => [id, position!]),
  );
  const versions = nodeVersions([system, ...others]);
  const nodes = versions.map(([first]) => first);
  const endOf = (node: SystemNode, port: string): Point & { outward: number } => {
    const { side, across } = placePorts(node.definition).find(({ name }) => name === port)!;
    const { x, y } = places.get(node.id)!;
    return {
      x: x + across * NODE_WIDTH,
      y: side === 'top' ? y : y + NODE_HEIGHT,
      outward: side === 'top' ? -1 : 1,
    };
  };
  const wires = nodes.flatMap((node) =>
    Object.entries(node.definition.ports).flatMap(([port, { direction, kind }]) =>
      (direction === 'out' ? node.links[port] : []).map((link) => {
        const [from, to] = [endOf(node, port), endOf(link.node, link.port)];
        const bend = Math.max(24, Math.abs(to.y - from.y) / 2);
        const curve = `M${from.x} ${from.y}C${from.x} ${from.y + from.outward * bend} ${to.x} ${to.y + to.outward * bend} ${to.x} ${to.y}`;
        const dots = [from, to].map(
          ({ x, y }) => `<circle cx="${x}" cy="${y}" r="3.5" fill="${INK.faint}"/>`,
        );
        return `<path d="${curve}" fill="none" stroke="${INK.faint}" stroke-width="1.5"${kind === 'memory' ? '' : ' stroke-dasharray="5 4"'}/>${dots.join('')}`;
      }),
    ),
  );
  const corners = places.size > 0 ? [...places.values()] : [{ x: 0, y: 0 }];
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  const [width, height] = [
    Math.max(...xs) + NODE_WIDTH + MARGIN - left,
    Math.max(...ys) + NODE_HEIGHT + MARGIN - top,
  ];
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}">`,
    `<rect width="${width}" height="${height}" fill="#fff"/><g transform="translate(${-left} ${-top})">`,
    ...versions.map((each) => box(each, places.get(each[0].id)!)),
    ...wires,
    '</g></svg>',
  ].join('\n');
  return { svg, width, height };
}
