import type { EventKind } from '../engine/trace';
import type { Axis } from './axis';
import type { Piece } from './coverage';
import { KINDS_IN_DRAWING_ORDER } from './palette';
import {
  bucketAt,
  bucketSpan,
  firstIndex,
  type Moment,
  type RecordedEvent,
  type Recording,
  type Span,
} from './recording';
import type { Row } from './rows';

export interface Point {
  x: number;
  y: number;
}

/** Stands for all events of its kind at about its place. */
export interface Mark extends Point {
  kind: EventKind;
  row: Row;
  count: number;
  recording: Recording;
  /** The first of them, if it is listed. If not, it lies in `span`. */
  event?: RecordedEvent;
  span: Span;
}

export interface Arrow {
  event: RecordedEvent;
  from: Point;
  to: Point;
}

export interface Scene {
  axis: Axis;
  /** The part of the rows that is on show. */
  top: number;
  bottom: number;
  /** The row of each lane of the run. */
  rowOf: readonly Row[];
  pieces: readonly Piece[];
  hidden: readonly EventKind[];
}

export const MARK_SPACING = 11;
/** Marks keep to the top of a row, since its states stack up from the foot. */
const MARK_DEPTH = 6;
/** More would hide the lanes. */
export const MOST_ARROWS = 160;

export function pointOf({ axis, rowOf }: Scene, { lane, cycle }: Moment): Point {
  const { top } = rowOf[lane];
  return { x: axis.x(cycle + 0.5), y: top + MARK_DEPTH };
}

const shownKinds = ({ hidden }: Scene): EventKind[] =>
  KINDS_IN_DRAWING_ORDER.filter((kind) => !hidden.includes(kind));

export function marksOf(scene: Scene): Mark[] {
  const { axis, rowOf, top, bottom } = scene;
  const isShown = rowOf.map((row) => row.top < bottom && row.top + row.height > top);
  const marks: Mark[] = [];
  // Cells are fixed to cycles, so that marks do not flicker as the view moves.
  const cellCycles = MARK_SPACING / axis.scale;
  const firstCell = Math.floor(axis.from / cellCycles);
  for (const kind of shownKinds(scene)) {
    const cells = new Map<Row, Mark[]>();
    const add = (
      recording: Recording,
      lane: number,
      from: number,
      to: number,
      count: number,
      event?: RecordedEvent,
    ): void => {
      const row = rowOf[lane];
      const cycle = (from + to - 1) / 2;
      const inRow = cells.get(row) ?? cells.set(row, []).get(row)!;
      const cell = Math.max(0, Math.floor(cycle / cellCycles) - firstCell);
      if (inRow[cell]) {
        inRow[cell].count += count;
        return;
      }
      const point = pointOf(scene, { lane, cycle });
      marks.push(
        (inRow[cell] = { ...point, kind, row, count, recording, event, span: { from, to } }),
      );
    };
    for (const { from, to, recording } of scene.pieces) {
      const { listed, listedUntil } = recording.events[kind];
      if (listedUntil >= to) {
        let at = firstIndex(listed.length, (index) => listed[index].cycle >= Math.floor(from));
        for (; at < listed.length && listed[at].cycle < to; at++) {
          const { lane, cycle } = listed[at];
          if (isShown[lane]) add(recording, lane, cycle, cycle + 1, 1, listed[at]);
        }
        continue;
      }
      const [first, last] = [bucketAt(recording, from), bucketAt(recording, Math.ceil(to) - 1)];
      recording.lanes.forEach(({ marks: { [kind]: counts } }, lane) => {
        if (!counts || !isShown[lane]) return;
        for (let bucket = first; bucket <= last; bucket++) {
          if (counts[bucket] === 0) continue;
          const span = bucketSpan(recording, bucket);
          add(recording, lane, span.from, span.to, counts[bucket]);
        }
      });
    }
  }
  return marks;
}

export function arrowOf(scene: Scene, event: RecordedEvent): Arrow {
  return { event, from: pointOf(scene, event), to: pointOf(scene, event.to!) };
}

/** The arrows in view, and the kinds that have too many to draw. */
export function arrowsOf(scene: Scene): { arrows: Arrow[]; crowded: EventKind[] } {
  const { axis, rowOf, pieces, top, bottom } = scene;
  const arrows: Arrow[] = [];
  const crowded: EventKind[] = [];
  const isShown = ({ lane }: Moment): boolean =>
    rowOf[lane].top < bottom && rowOf[lane].top + rowOf[lane].height > top;
  const gather = (kind: EventKind): RecordedEvent[] | undefined => {
    const found: RecordedEvent[] = [];
    for (const piece of pieces) {
      const { listed, listedUntil } = piece.recording.events[kind];
      if (listedUntil < piece.to) return listed.some(({ to }) => to) ? undefined : [];
      // The outer pieces also answer for the arrows that reach in from beyond the view.
      const from = piece === pieces[0] ? -Infinity : piece.from;
      const until = piece === pieces.at(-1) ? Infinity : piece.to;
      for (const event of listed) {
        const { cycle, to } = event;
        if (!to || cycle < from || cycle >= until) continue;
        if (Math.max(cycle, to.cycle) + 1 < axis.from || Math.min(cycle, to.cycle) > axis.to)
          continue;
        const isInsideMean = rowOf[event.lane] === rowOf[to.lane] && rowOf[to.lane].kind === 'mean';
        if (isInsideMean || !(isShown(event) || isShown(to))) continue;
        if (found.push(event) > MOST_ARROWS) return undefined;
      }
    }
    return found;
  };
  for (const kind of shownKinds(scene)) {
    const events = gather(kind);
    if (events) arrows.push(...events.map((event) => arrowOf(scene, event)));
    else crowded.push(kind);
  }
  return { arrows, crowded };
}

/** SVG path data. An arrow within one lane arches over it. */
export function arrowPaths({ from, to }: Arrow): { line: string; head: string } {
  const arch = from.y === to.y ? Math.min(18, Math.abs(to.x - from.x) / 2) : 0;
  const bend = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 - arch };
  const angle = Math.atan2(to.y - bend.y, to.x - bend.x);
  const at = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const barb = (turn: number): string =>
    at({ x: to.x - 7 * Math.cos(angle + turn), y: to.y - 7 * Math.sin(angle + turn) });
  return {
    line: `M${at(from)}Q${at(bend)} ${at(to)}`,
    head: `M${at(to)}L${barb(0.42)}L${barb(-0.42)}Z`,
  };
}
