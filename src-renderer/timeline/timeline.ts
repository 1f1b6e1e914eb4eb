import { computed, effectScope, shallowRef, type ComputedRef, type ShallowRef } from 'vue';
import { EVENT_LOOKS, KINDS_IN_DRAWING_ORDER } from '@core/common/palette';
import type { EventKind } from '@core/common/tones';
import { holds, intervalAt, lengthOf, type Recording } from '@core/inspect/recording/recording';
import { Axis } from '@core/inspect/timeline/axis';
import { piecesOf } from '@core/inspect/timeline/coverage';
import type { FoundEvent } from '@core/inspect/timeline/explorer';
import type { Mark, Scene } from '@core/inspect/timeline/marks';
import type { TimelineChoice } from '@core/inspect/timeline/requests';
import {
  foldedAtFirst,
  groupsOf,
  layOutRows,
  rowsByLane,
  type Group,
  type Row,
} from '@core/inspect/timeline/rows';
import type { RunSource } from './run-source';
import { widthOf } from './text-width';
import { Viewport } from './viewport';

export const LABEL_WIDTH = 156;
export const TITLE_HEIGHT = 26;
/** The cycles shown around an event when the view goes to it from far out. */
const NEAR = 1200;
const LANE_HEIGHTS = { least: 17, most: 30 };

/** A place on the timeline, and the event there if one was meant. */
export interface Spot {
  row: Row;
  cycle: number;
  found?: FoundEvent;
}

/** Whether the system is shown beside the lanes. A small window has no room for it at first. */
export const showsSystem = shallowRef(innerWidth >= 1400);

let latest: Timeline | undefined;

/** What is on show of one or two runs whose overviews have been recorded, and what is chosen. */
export class Timeline {
  readonly overviews: Recording[];
  readonly groups: Group[];
  readonly viewport: Viewport;
  /** The kinds of event that occur, the rarest and gravest first. */
  readonly kinds: EventKind[];
  readonly kind: ShallowRef<EventKind | undefined>;
  readonly onlyKind: ShallowRef<boolean> = shallowRef(false);
  readonly folded: ShallowRef<string[]>;
  readonly cursor: ShallowRef<number | undefined> = shallowRef();
  readonly found: ShallowRef<FoundEvent | undefined> = shallowRef();
  /** Why the last step led nowhere. */
  readonly notice: ShallowRef<string> = shallowRef('');
  /** Of the plot, in pixels. */
  readonly width: ShallowRef<number> = shallowRef(800);
  readonly height: ShallowRef<number> = shallowRef(400);
  readonly scrollTop: ShallowRef<number> = shallowRef(0);
  readonly rows: ComputedRef<Row[]>;
  readonly row: ComputedRef<Row>;
  readonly axis: ComputedRef<Axis>;
  readonly hidden: ComputedRef<EventKind[]>;
  private readonly rowKey: ShallowRef<string> = shallowRef('');
  private readonly rowOf: ComputedRef<Row[][]>;

  private constructor(readonly sources: readonly RunSource[]) {
    const overviews = (this.overviews = sources.map(({ recordings }) => recordings.value[0]));
    this.groups = groupsOf(overviews);
    this.viewport = new Viewport({
      from: Math.min(...overviews.map(({ from }) => from)),
      to: Math.max(...overviews.map(({ to }) => to)),
    });
    const region = sources.length === 1 && sources[0].survey.value!.region;
    if (region && !sources[0].isPartial && lengthOf(region) < this.viewport.length / 4)
      this.viewport.show(region);
    this.kinds = KINDS_IN_DRAWING_ORDER.filter((kind) => this.countOf(kind) > 0).reverse();
    this.kind = shallowRef(this.kinds.at(0));
    this.folded = shallowRef(foldedAtFirst(this.groups));
    const laneHeight = computed(() => this.laneHeight());
    this.rows = computed(() =>
      layOutRows(overviews, this.groups, this.folded.value, {
        heading: (group) => this.headingHeight(group),
        lane: laneHeight.value,
        mean: 2 * laneHeight.value,
      }),
    );
    this.row = computed(
      () => this.rows.value.find(({ key }) => key === this.rowKey.value) ?? this.rows.value[1],
    );
    this.rowOf = computed(() => rowsByLane(this.rows.value));
    this.axis = computed(() => new Axis(this.viewport.span.value, this.width.value));
    this.hidden = computed(() =>
      this.onlyKind.value ? this.kinds.filter((kind) => kind !== this.kind.value) : [],
    );
  }

  /** The timeline last shown keeps its place while the user looks at the source. */
  static of(sources: readonly RunSource[]): Timeline {
    const isSame =
      latest?.sources.length === sources.length &&
      sources.every(({ recordings }, run) => recordings.value[0] === latest!.overviews[run]);
    if (!isSame) latest = effectScope(true).run(() => new Timeline(sources));
    return latest!;
  }

  static lastOf(source: RunSource): Timeline | undefined {
    return latest?.sources.includes(source) ? latest : undefined;
  }

  get spot(): Spot | undefined {
    const cycle = this.cursor.value;
    return cycle === undefined
      ? undefined
      : { row: this.row.value, cycle, found: this.found.value };
  }

  get source(): RunSource {
    return this.sources[this.row.value.group.run];
  }

  /** Where the debugger would show what is chosen. */
  get debugPlace(): { run: number; cycle: number; core?: number } | undefined {
    const { spot, source } = this;
    if (!spot || spot.cycle >= source.survey.value!.totalCycles) return undefined;
    const lane = spot.found?.event.lane ?? spot.row.lanes[0];
    return {
      run: source.id,
      cycle: spot.cycle,
      core: this.overviews[spot.row.group.run].lanes[lane].core,
    };
  }

  /** What an export of the present view shows. */
  get choice(): TimelineChoice {
    const runs = this.sources.map(({ id }) => id);
    return { runs, ...this.viewport.cycles, folded: this.folded.value, hidden: this.hidden.value };
  }

  countOf(kind: EventKind): number {
    return this.overviews.reduce((sum, { events }) => sum + events[kind].count, 0);
  }

  /** With two runs, the first heading of each names the run. */
  hasTitle(group: Group): boolean {
    return this.sources.length > 1 && this.groups.find(({ run }) => run === group.run) === group;
  }

  scenes(): Scene[] {
    const axis = this.axis.value;
    const top = this.scrollTop.value;
    return this.sources.map(({ recordings }, run) => ({
      axis,
      top,
      bottom: top + this.height.value,
      rowOf: this.rowOf.value[run],
      pieces: piecesOf(recordings.value, axis),
      hidden: this.hidden.value,
    }));
  }

  toggle(group: Group): void {
    const others = this.folded.value.filter((key) => key !== group.key);
    this.folded.value = others.length < this.folded.value.length ? others : [...others, group.key];
    this.found.value = undefined;
    this.rowKey.value = this.rows.value.find(
      (row) => row.group === group && row.kind !== 'heading',
    )!.key;
  }

  /** Puts the cursor at a cycle, and on a row if one is given. */
  place(cycle: number, row: Row = this.row.value, found?: FoundEvent): void {
    const { from, to } = this.viewport.whole;
    this.cursor.value = Math.max(from, Math.min(Math.floor(cycle), to - 1));
    this.rowKey.value = row.key;
    this.found.value = found;
    this.notice.value = '';
  }

  clearCursor(): void {
    this.cursor.value = this.found.value = undefined;
  }

  goTo(cycle: number): void {
    this.place(cycle);
    this.viewport.reveal(this.cursor.value!);
  }

  moveRows(by: number): void {
    const rows = this.rows.value.filter(({ kind }) => kind !== 'heading');
    const index = Math.max(0, Math.min(rows.indexOf(this.row.value) + by, rows.length - 1));
    this.place(this.focus, rows[index]);
  }

  /** The cursor if it is on show, or else the middle of the view. */
  get focus(): number {
    const cycle = this.cursor.value;
    const isShown = cycle !== undefined && holds(this.viewport.cycles, cycle);
    return isShown ? cycle + 0.5 : this.viewport.middle;
  }

  zoom(factor: number): void {
    this.viewport.zoom(factor, this.focus);
  }

  showRegion(): void {
    const { region } = this.source.survey.value!;
    if (region) this.viewport.show(region);
  }

  /** Fills the view with the chosen event and its arrow, or with the cycles around the cursor. */
  zoomToChoice(): void {
    const event = this.found.value?.event;
    const ends = event ? [event.cycle, event.to?.cycle ?? event.cycle] : [this.focus];
    const span = { from: Math.min(...ends), to: Math.max(...ends) + 1 };
    const margin = Math.max(1.5 * lengthOf(span), event ? NEAR / 2 : 12);
    this.viewport.show({ from: span.from - margin, to: span.to + margin });
  }

  async chooseMark({ kind, row, event, recording, span }: Mark): Promise<void> {
    this.kind.value = kind;
    this.place(span.from, row, event && { event, recording });
    if (event) return;
    const source = this.sources[row.group.run];
    let found = await source.findEvent(kind, span.from, 1);
    while (found && found.event.cycle < span.to && !row.lanes.includes(found.event.lane))
      found = await source.findEvent(kind, found, 1);
    if (found && this.cursor.value === span.from) this.chooseEvent(row.group.run, found);
  }

  async stepEvent(direction: 1 | -1): Promise<void> {
    const kind = this.kind.value;
    if (!kind) return;
    const { run } = this.row.value.group;
    const { from, to } = this.overviews[run];
    const cursor = this.cursor.value;
    const edge = direction > 0 ? this.viewport.cycles.from : this.viewport.cycles.to - 1;
    const cycle = Math.max(from, Math.min(cursor ?? edge, to - 1));
    const chosen = this.found.value;
    const found = await this.source.findEvent(
      kind,
      chosen?.event.kind === kind ? chosen : cycle,
      direction,
    );
    if (cursor !== this.cursor.value) return;
    if (!found) {
      const which = direction > 0 ? 'later' : 'earlier';
      this.notice.value = `No ${which} ${EVENT_LOOKS[kind].label.toLowerCase()}`;
      return;
    }
    this.chooseEvent(run, found);
    const isFarOut = cursor === undefined || this.viewport.length === lengthOf(this.viewport.whole);
    if (isFarOut && this.viewport.length > 8 * NEAR) this.zoomToChoice();
    else this.viewport.reveal(found.event.cycle);
  }

  /** Moves the cursor to where the next or the previous interval of its lane begins. */
  async stepInterval(direction: 1 | -1): Promise<void> {
    const row = this.row.value;
    const cycle = Math.floor(this.focus) - (direction > 0 ? 0 : 1);
    const recording = row.kind === 'lane' && (await this.source.exactAt(cycle));
    if (!recording) return;
    const intervals = recording.lanes[row.lanes[0]].intervals!;
    const at = intervalAt(intervals, cycle) + (direction > 0 ? 1 : 0);
    this.goTo(intervals.starts[at] ?? recording.to);
  }

  private chooseEvent(run: number, found: FoundEvent): void {
    this.place(found.event.cycle, this.rowOf.value[run][found.event.lane], found);
  }

  /** Lanes shrink, within limits, so that all fit. */
  private laneHeight(): number {
    let [room, lanes] = [this.height.value - 4, 0];
    for (const group of this.groups) {
      room -= this.headingHeight(group);
      lanes += this.folded.value.includes(group.key) ? 2 : group.lanes.length;
    }
    return Math.max(LANE_HEIGHTS.least, Math.min(Math.floor(room / lanes), LANE_HEIGHTS.most));
  }

  /** Leaves room for as many lines as the legend takes. */
  private headingHeight(group: Group): number {
    let [lines, x] = [1, 0];
    for (const state of group.occurring) {
      const width = 24 + widthOf(group.states[state].label, 11);
      if (x > 0 && x + width > this.width.value) [lines, x] = [lines + 1, 0];
      x += width;
    }
    return 10 + 16 * lines + (this.hasTitle(group) ? TITLE_HEIGHT : 0);
  }
}
