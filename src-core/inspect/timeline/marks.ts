import { KINDS_IN_DRAWING_ORDER } from '../../common/palette';
import type { EventKind } from '../../common/tones';
import {
  bucketAt,
  bucketSpan,
  firstFrom,
  type Moment,
  type RecordedEvent,
  type Recording,
  type Span,
} from '../recording/recording';
import type { Axis } from './axis';
import type { Piece } from './coverage';
import { sumsOf } from './group-sums';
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

const isOnShow = ({ top, bottom }: Scene, row: Row): boolean =>
  row.top < bottom && row.top + row.height > top;

const shownKinds = ({ hidden }: Scene): EventKind[] =>
  KINDS_IN_DRAWING_ORDER.filter((kind) => !hidden.includes(kind));

/** Adds a mark for each cell of a row that has events of one kind. */
function addMarks(marks: Mark[], scene: Scene, kind: EventKind, rows: readonly Row[]): void {
  const { axis, rowOf, pieces } = scene;
  // Cells are fixed to cycles, so that marks do not flicker as the view moves.
  const cellCycles = MARK_SPACING / axis.scale;
  const latest = new Map(rows.map((row) => [row, { cell: -1, mark: marks[0] }]));
  const add = (
    recording: Recording,
    row: Row,
    span: Span,
    count: number,
    event?: RecordedEvent,
  ): void => {
    const last = latest.get(row)!;
    const middle = (span.from + span.to) / 2;
    const cell = Math.floor(middle / cellCycles);
    if (cell === last.cell) {
      last.mark.count += count;
      return;
    }
    last.cell = cell;
    last.mark = {
      x: axis.x(middle),
      y: row.top + MARK_DEPTH,
      kind,
      row,
      count,
      recording,
      event,
      span,
    };
    marks.push(last.mark);
  };
  for (const { from, to, recording } of pieces) {
    const { listed, listedUntil } = recording.events[kind];
    if (listedUntil >= to) {
      for (let at = firstFrom(listed, Math.floor(from)); at < listed.length; at++) {
        const { lane, cycle } = listed[at];
        if (cycle >= to) break;
        if (isOnShow(scene, rowOf[lane]))
          add(recording, rowOf[lane], { from: cycle, to: cycle + 1 }, 1, listed[at]);
      }
      continue;
    }
    const last = bucketAt(recording, Math.ceil(to) - 1);
    for (const row of rows) {
      const counts = sumsOf(recording, row.lanes).marks[kind];
      for (let bucket = bucketAt(recording, from); counts && bucket <= last; bucket++)
        if (counts[bucket] > 0) add(recording, row, bucketSpan(recording, bucket), counts[bucket]);
    }
  }
}

export function marksOf(scene: Scene): Mark[] {
  const rows = [...new Set(scene.rowOf.filter((row) => isOnShow(scene, row)))];
  const marks: Mark[] = [];
  for (const kind of shownKinds(scene)) addMarks(marks, scene, kind, rows);
  return marks;
}

export function arrowOf(scene: Scene, event: RecordedEvent): Arrow {
  return { event, from: pointOf(scene, event), to: pointOf(scene, event.to!) };
}

/** The events of a kind whose arrows are in view, or nothing if they are too many. */
function arrowsInView(scene: Scene, kind: EventKind): RecordedEvent[] | undefined {
  const { axis, rowOf, pieces } = scene;
  const found: RecordedEvent[] = [];
  for (const piece of pieces) {
    const { listed, listedUntil, longestArrow } = piece.recording.events[kind];
    if (longestArrow === undefined) continue;
    if (listedUntil < piece.to) return undefined;
    // The outer pieces also answer for the arrows that reach in from beyond the view.
    const from = piece.from - (piece === pieces[0] ? longestArrow + 1 : 0);
    const until = piece.to + (piece === pieces.at(-1) ? longestArrow : 0);
    for (let at = firstFrom(listed, from); at < listed.length && listed[at].cycle < until; at++) {
      const { lane, cycle, to } = listed[at];
      if (!to || !(isOnShow(scene, rowOf[lane]) || isOnShow(scene, rowOf[to.lane]))) continue;
      const isOutside =
        Math.max(cycle, to.cycle) + 1 < axis.from || Math.min(cycle, to.cycle) > axis.to;
      const isInsideMean = rowOf[lane] === rowOf[to.lane] && rowOf[lane].kind === 'mean';
      if (!isOutside && !isInsideMean && found.push(listed[at]) > MOST_ARROWS) return undefined;
    }
  }
  return found;
}

/** The arrows in view, and the kinds that have too many to draw. */
export function arrowsOf(scene: Scene): { arrows: Arrow[]; crowded: EventKind[] } {
  const arrows: Arrow[] = [];
  const crowded: EventKind[] = [];
  for (const kind of shownKinds(scene)) {
    const events = arrowsInView(scene, kind);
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
