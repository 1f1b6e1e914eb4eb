import { escapeHtml } from '../../common/figure';
import { EVENT_LOOKS, inkOn, KINDS_IN_DRAWING_ORDER, stateColours } from '../../common/palette';
import { FONT, inkOf, textWidth, type Picture } from '../../common/picture';
import type { EventKind } from '../../common/tones';
import type { Span } from '../recording/recording';
import { Axis } from './axis';
import { piecesOf } from './coverage';
import { arrowPaths, arrowsOf, marksOf, type Scene } from './marks';
import type { NamedRecording } from './perfetto';
import {
  foldedAtFirst,
  groupsOf,
  heightOf,
  layOutRows,
  rowsByLane,
  stackingOrder,
  type Group,
  type Row,
} from './rows';
import { blocksOf, Shader } from './shading';

export interface PicturedRun extends NamedRecording {
  region?: Span;
}

export interface PictureChoices {
  /** Keys of groups. By default the largest are folded, if there are many lanes. */
  folded?: readonly string[];
  hidden?: readonly EventKind[];
}

/** As wide as a chart, so that a report sets both alike. */
const WIDTH = 760;
const [LEFT, RIGHT, RULER, LINE, TITLE] = [132, 10, 26, 15, 20];
const PLOT = WIDTH - LEFT - RIGHT;
const COLUMNS_A_PIXEL = 2;
const SIZE = 10;
const INK = inkOf(false);
const REGION = '#2557d6';

const round = (value: number): number => Math.round(value * 10) / 10;

function text(content: string, x: number, y: number, fill: string, more: string = ''): string {
  const safe = escapeHtml(content.replace(/\p{Cc}/gu, ''));
  return `<text x="${round(x)}" y="${round(y)}" fill="${fill}"${more}>${safe}</text>`;
}

function shortened(content: string, width: number): string {
  let shown = content;
  while (shown.length > 1 && textWidth(shown, SIZE) > width) shown = `${shown.slice(0, -2)}…`;
  return shown;
}

interface Key {
  label: string;
  sign(x: number, y: number): string;
}

/** Sets keys in lines, from the left of the plot. */
function legend(keys: readonly Key[], top: number): { svg: string; height: number } {
  let [x, y] = [LEFT, top + LINE / 2];
  const parts = keys.map(({ label, sign }) => {
    const width = 22 + 0.92 * textWidth(label, SIZE);
    if (x > LEFT && x + width > WIDTH) [x, y] = [LEFT, y + LINE];
    const paper = `<rect x="${round(x - 2)}" y="${y - 6}" width="${round(width - 8)}" height="12" fill="#fff" opacity="0.85"/>`;
    const part = paper + sign(x + 5, y) + text(label, x + 13, y + 3.5, INK.faint);
    x += width;
    return part;
  });
  return { svg: parts.join(''), height: y + LINE / 2 - top };
}

function stateKeys({ states, occurring }: Group): Key[] {
  const colours = stateColours(states, false);
  return occurring.map((state) => ({
    label: states[state].label,
    sign: (x, y) =>
      `<rect x="${round(x - 4.5)}" y="${y - 4.5}" width="9" height="9" rx="2" fill="${colours[state]}"/>`,
  }));
}

function sign(kind: EventKind, x: number, y: number): string {
  const { shape, light } = EVENT_LOOKS[kind];
  return `<path transform="translate(${round(x)} ${round(y)}) scale(0.8)" d="${shape}" fill="${light}" stroke="#fff" stroke-width="0.8"/>`;
}

/** Each state is an area from the foot of the row, and covers the lower part of those after it. */
function areas(row: Row, shader: Shader): string[] {
  const { columns, shares } = shader;
  const colours = stateColours(row.group.states, false);
  const [foot, height] = [row.top + row.height - 1, row.height - 2];
  const stacked = new Float32Array(columns);
  const paths = stackingOrder(row.group).map((state) => {
    let [path, level] = ['', foot];
    for (let column = 0; column <= columns; column++) {
      const share = column < columns ? shares[state * columns + column] : 0;
      const next =
        share > 0 ? round(foot - height * Math.min(1, (stacked[column] += share))) : foot;
      if (next === level) continue;
      // Each stretch is a shape of its own, since PDF viewers draw an empty one as a hairline.
      const x = column / COLUMNS_A_PIXEL;
      path += `${level === foot ? `M${x} ${foot}` : `H${x}`}V${next}${next === foot ? 'Z' : ''}`;
      level = next;
    }
    return path && `<path d="${path}" fill="${colours[state]}"/>`;
  });
  return paths.reverse();
}

function blocks(row: Row, { pieces, axis }: Scene): string[] {
  const colours = stateColours(row.group.states, false);
  return blocksOf(row, pieces, axis).map(({ left, right, state, labels }) => {
    const label = labels.find((each) => textWidth(each, 8) < right - left - 12);
    const edge = `<path d="M${round(left)} ${row.top}v${row.height}" stroke="#fff" stroke-width="0.4"/>`;
    const baseline = row.top + row.height / 2 + 3;
    return (
      edge + (label ? text(label, left + 9, baseline, inkOn(colours[state]), ' font-size="8"') : '')
    );
  });
}

function arrows(scene: Scene, crowded: Set<EventKind>): string[] {
  const found = arrowsOf(scene);
  for (const kind of found.crowded) crowded.add(kind);
  return found.arrows.map((arrow) => {
    const { line, head } = arrowPaths(arrow);
    const { light } = EVENT_LOOKS[arrow.event.kind];
    return `<path d="${line}" fill="none" stroke="${light}" stroke-width="0.8"/><path d="${head}" fill="${light}"/>`;
  });
}

function ruler(axis: Axis): string[] {
  const ticks = axis.ticks().map(({ cycle, label }) => {
    const x = round(LEFT + axis.x(cycle));
    return `<path d="M${x} 8v14" stroke="${INK.faint}" stroke-width="0.6"/>${text(label, x + 3, 17, INK.text)}`;
  });
  return [
    text('Cycle', 8, 17, INK.faint),
    `<path d="M${LEFT} 22h${PLOT}" stroke="${INK.faint}" stroke-width="0.6"/>`,
    ...ticks,
  ];
}

/** A span of one or more runs, for print. */
export function drawTimeline(
  runs: readonly PicturedRun[],
  span: Span,
  { folded, hidden = [] }: PictureChoices = {},
): Picture {
  const recordings = runs.map(({ recording }) => recording);
  const groups = groupsOf(recordings);
  const isFirst = (group: Group): boolean => groups.find(({ run }) => run === group.run) === group;
  const rows = layOutRows(recordings, groups, folded ?? foldedAtFirst(groups), {
    heading: (group) => legend(stateKeys(group), 0).height + 8 + (isFirst(group) ? TITLE : 0),
    lane: 15,
    mean: 32,
  });
  const axis = new Axis(span, PLOT);
  const shader = new Shader(new Axis(span, PLOT * COLUMNS_A_PIXEL));
  const bottom = heightOf(rows);
  const scenes = rowsByLane(rows).map((rowOf, run): Scene => ({
    axis,
    top: 0,
    bottom,
    rowOf,
    hidden,
    pieces: piecesOf([recordings[run]], span),
  }));
  const labels: string[] = [];
  const plot: string[] = [];
  let showsRegion = false;

  for (const row of rows) {
    const { group } = row;
    if (row.kind !== 'heading') {
      shader.shade(row, scenes[group.run].pieces);
      plot.push(...areas(row, shader), ...blocks(row, scenes[group.run]));
      labels.push(
        text(shortened(row.label, LEFT - 14), 14, row.top + row.height / 2 + 3.5, INK.text),
      );
      continue;
    }
    const { name, region } = runs[group.run];
    const top = row.top + 6 + (isFirst(group) ? TITLE : 0);
    if (isFirst(group)) {
      labels.push(
        text(
          shortened(name, WIDTH - 80),
          8,
          row.top + 19,
          INK.text,
          ' font-size="11" font-weight="700"',
        ),
      );
      if (region && region.from < span.to && region.to > span.from) {
        const [left, right] = [Math.max(0, axis.x(region.from)), Math.min(PLOT, axis.x(region.to))];
        plot.push(
          `<path d="M${round(left)} ${row.top + 4}H${round(right)}" stroke="${REGION}" stroke-width="3"/>`,
        );
        showsRegion = true;
      }
    }
    labels.push(
      text(shortened(row.label, LEFT - 10), 8, top + 11, INK.text, ' font-weight="700"'),
      legend(stateKeys(group), top).svg,
    );
  }

  const crowded = new Set<EventKind>();
  const marks = scenes.flatMap(marksOf);
  plot.push(...scenes.flatMap((scene) => arrows(scene, crowded)));
  for (const { kind, x, y } of marks) plot.push(sign(kind, x, y));
  const keys = KINDS_IN_DRAWING_ORDER.filter((kind) =>
    marks.some((mark) => mark.kind === kind),
  ).map((kind): Key => ({
    label: EVENT_LOOKS[kind].label + (crowded.has(kind) ? ' (too many for arrows)' : ''),
    sign: (x, y) => sign(kind, x, y),
  }));
  if (showsRegion)
    keys.push({
      label: 'Region of interest',
      sign: (x, y) => `<path d="M${round(x - 5)} ${y}h10" stroke="${REGION}" stroke-width="3"/>`,
    });
  const foot = legend(keys, bottom + 8);
  const height = Math.ceil(RULER + bottom + 12 + (keys.length > 0 ? foot.height : 0));
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="${FONT}" font-size="${SIZE}">`,
    `<clipPath id="plot"><rect width="${PLOT}" height="${bottom}"/></clipPath>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    ...ruler(axis),
    `<g transform="translate(${LEFT} ${RULER})"><g clip-path="url(#plot)">`,
    ...plot.filter(Boolean),
    `</g></g><g transform="translate(0 ${RULER})">`,
    ...labels,
    foot.svg,
    '</g></svg>',
  ].join('\n');
  return { svg, width: WIDTH, height };
}
