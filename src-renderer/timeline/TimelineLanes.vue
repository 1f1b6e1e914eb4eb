<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, ref, shallowRef, watch } from 'vue';
import { EVENT_LOOKS } from '@core/common/palette';
import type { EventKind } from '@core/common/tones';
import { describeSpan, holds, placeOf, type Span } from '@core/inspect/recording/recording';
import { MARK_SPACING, type Mark } from '@core/inspect/timeline/marks';
import { heightOf, type Row } from '@core/inspect/timeline/rows';
import { isDark } from '../page/theme';
import FactsCard from './FactsCard.vue';
import GroupHeading from './GroupHeading.vue';
import { drag } from './drag';
import { factsOf, type Facts } from './facts';
import { Painter, type Frame } from './painter';
import { LABEL_WIDTH, type Timeline } from './timeline';
import { pressKey } from './timeline-keys';

const WHEEL_ZOOM = 1.004;
const RIGHT_MARGIN = 8;

const { timeline } = defineProps<{ timeline: Timeline }>();
const emit = defineEmits<{ crowded: [kinds: EventKind[]]; open: [] }>();
const { viewport, axis, cursor, scrollTop, width, height } = timeline;
const scroller = ref<HTMLElement>();
const canvas = ref<HTMLCanvasElement>();
const pointer = shallowRef<{ x: number; y: number; clientX: number; clientY: number }>();
const dragging = ref(false);
const brushed = shallowRef<Span>();
const marks = shallowRef<Mark[]>([]);

/** Only the rows on show are in the page. */
const rows = computed(() =>
  timeline.rows.value.filter(
    (row) => row.top < scrollTop.value + height.value && row.top + row.height > scrollTop.value,
  ),
);
const headingOf = (row: Row): Row => timeline.rows.value.find(({ group }) => group === row.group)!;
const headings = computed(() => [
  ...new Set([
    ...rows.value.slice(0, 1).map(headingOf),
    ...rows.value.filter(({ kind }) => kind === 'heading'),
  ]),
]);

/** The heading of the topmost group stays in view, until the next one pushes it out. */
function placeRow(row: Row): Record<string, string> {
  const next = row.kind === 'heading' ? headings.value.find(({ top }) => top > row.top) : row;
  const pinned = Math.min(scrollTop.value, (next?.top ?? Infinity) - row.height);
  const top = row.kind === 'heading' ? Math.max(row.top, pinned) : row.top;
  return { top: `${top - scrollTop.value}px`, height: `${row.height}px` };
}

const frame = computed((): Frame => {
  const { spot } = timeline;
  return {
    scenes: timeline.scenes(),
    regions: timeline.sources.map(({ survey }) => survey.value!.region),
    rows: rows.value,
    dark: isDark.value,
    chosen: spot && { ...spot, span: factsOf(timeline, spot).span },
  };
});

let painter: Painter;
let request = 0;
function paint(): void {
  request = 0;
  const painted = painter.paint(frame.value);
  marks.value = painted.marks;
  emit('crowded', painted.crowded);
}
watch(frame, () => (request ||= requestAnimationFrame(paint)));

const observer = new ResizeObserver(() => {
  const { clientWidth, clientHeight } = scroller.value!;
  width.value = Math.max(50, clientWidth - LABEL_WIDTH - RIGHT_MARGIN);
  height.value = Math.max(1, clientHeight);
});
onMounted(() => {
  painter = new Painter(canvas.value!);
  scroller.value!.scrollTop = scrollTop.value;
  observer.observe(scroller.value!);
  // The user may have gone on to a field while the run was being recorded.
  if (document.activeElement?.matches('body, main')) scroller.value!.focus({ preventScroll: true });
  paint();
});
onBeforeUnmount(() => {
  observer.disconnect();
  cancelAnimationFrame(request);
});

watch(
  () => [timeline.row.value.key, timeline.found.value],
  () => {
    const { top, height: own } = timeline.row.value;
    const highest = top - headingOf(timeline.row.value).height;
    scroller.value!.scrollTop = Math.max(
      top + own - height.value,
      Math.min(scrollTop.value, highest),
    );
  },
  { flush: 'post' },
);

const pointed = computed(() => {
  if (!pointer.value) return undefined;
  const { x } = pointer.value;
  const y = pointer.value.y + scrollTop.value;
  const row = rows.value.find(({ top, height }) => holds({ from: top, to: top + height }, y));
  if (!row || row.kind === 'heading') return undefined;
  const isNear = (mark: Mark): boolean =>
    mark.row === row && Math.hypot(mark.x - x, mark.y - y) <= MARK_SPACING / 2 + 1;
  return { row, cycle: Math.floor(axis.value.cycleAt(x)), mark: marks.value.findLast(isNear) };
});

const tip = computed((): Facts | undefined => {
  if (!pointed.value || dragging.value) return undefined;
  const { row, cycle, mark } = pointed.value;
  if (!mark) return factsOf(timeline, { row, cycle });
  const { kind, event, recording, count } = mark;
  const title =
    count > 1
      ? `${count.toLocaleString('en')} ${EVENT_LOOKS[kind].plural.toLowerCase()}`
      : EVENT_LOOKS[kind].label;
  if (event && count === 1) return factsOf(timeline, { row, cycle, found: { event, recording } });
  return {
    title,
    kind,
    when: `${row.label}, from cycle ${mark.span.from.toLocaleString('en')}`,
    sites: [],
  };
});

const tipPlace = computed(() => {
  const { clientX, clientY } = pointer.value!;
  return {
    top: `${clientY + 18}px`,
    ...(clientX > innerWidth - 380
      ? { right: `${innerWidth - clientX + 8}px` }
      : { left: `${clientX + 12}px` }),
  };
});

function locate({ clientX, clientY }: MouseEvent): number {
  const { left, top } = canvas.value!.getBoundingClientRect();
  pointer.value = { x: clientX - left, y: clientY - top, clientX, clientY };
  return axis.value.cycleAt(Math.max(0, Math.min(clientX - left, axis.value.width)));
}

function onPointerDown(start: PointerEvent): void {
  const anchor = locate(start);
  const [before, top, { scale }] = [viewport.span.value, scrollTop.value, axis.value];
  drag(start, {
    move(event, dx, dy) {
      dragging.value = true;
      if (start.shiftKey) {
        const cycle = locate(event);
        brushed.value = { from: Math.min(anchor, cycle), to: Math.max(anchor, cycle) };
      } else {
        viewport.show({ from: before.from - dx / scale, to: before.to - dx / scale });
        scroller.value!.scrollTop = top - dy;
      }
    },
    end() {
      if (brushed.value) viewport.show(brushed.value);
      brushed.value = undefined;
      dragging.value = false;
    },
    click() {
      const { mark, row, cycle } = pointed.value ?? {};
      if (mark) void timeline.chooseMark(mark);
      else timeline.place(cycle ?? anchor, row);
    },
  });
}

function onWheel(event: WheelEvent): void {
  const { deltaX, deltaY, ctrlKey, metaKey, shiftKey } = event;
  const sideways = shiftKey ? deltaX || deltaY : Math.abs(deltaX) > Math.abs(deltaY) ? deltaX : 0;
  const canScroll = heightOf(timeline.rows.value) > height.value;
  if (sideways !== 0 && !ctrlKey) viewport.pan(sideways / axis.value.scale);
  else if (ctrlKey || metaKey || !canScroll) viewport.zoom(WHEEL_ZOOM ** -deltaY, locate(event));
  else return;
  event.preventDefault();
}

const across = (cycle: number): string => `${LABEL_WIDTH + axis.value.x(cycle)}px`;
</script>

<template>
  <div class="lanes">
    <div
      ref="scroller"
      class="scroller"
      tabindex="0"
      role="application"
      aria-label="Lanes"
      data-pane="first"
      :aria-description="`Cycles ${describeSpan(viewport.cycles)}`"
      @scroll="scrollTop = Math.round(scroller!.scrollTop)"
      @keydown.capture="pointer = undefined"
      @keydown.enter="emit('open')"
      @keydown="pressKey(timeline, $event)"
    >
      <div :style="{ height: `${Math.max(height, heightOf(timeline.rows.value) + 4)}px` }">
        <div class="stage" :style="{ height: `${height}px` }">
          <canvas
            ref="canvas"
            :class="{ dragging, marked: pointed?.mark }"
            :style="{ left: `${LABEL_WIDTH}px`, width: `${axis.width}px`, height: `${height}px` }"
            @pointerdown="onPointerDown"
            @pointermove="locate"
            @pointerleave="pointer = undefined"
            @dblclick="viewport.zoom(4, locate($event))"
            @wheel="onWheel"
          />
          <template v-for="row in new Set([headings[0] ?? [], rows].flat())" :key="row.key">
            <GroupHeading
              v-if="row.kind === 'heading'"
              class="across"
              :class="{ pinned: row.top < scrollTop }"
              :style="placeRow(row)"
              :timeline="timeline"
              :group="row.group"
            />
            <div
              v-else
              class="label row small"
              :class="{ current: row === timeline.row.value, faint: row.kind === 'mean' }"
              :style="{ ...placeRow(row), width: `${LABEL_WIDTH}px` }"
              :title="row.label"
              @click="timeline.place(timeline.focus, row)"
            >
              <span class="clip">{{ row.label }}</span>
            </div>
          </template>
          <span
            v-if="cursor !== undefined && holds(axis, cursor + 0.5)"
            class="cursor"
            :style="{ left: across(cursor + 0.5) }"
          />
          <span
            v-if="brushed"
            class="brush"
            :style="{
              left: across(brushed.from),
              width: `${(brushed.to - brushed.from) * axis.scale}px`,
            }"
          />
        </div>
      </div>
    </div>
    <FactsCard v-if="tip" class="tip card" role="tooltip" :style="tipPlace" :facts="tip">
      <p v-if="tip.sites.length > 0" class="mono faint">
        {{ placeOf(tip.sites[0].site) ?? tip.sites[0].site.function }}
      </p>
    </FactsCard>
  </div>
</template>

<style scoped>
.lanes {
  position: relative;
  flex: 1;
  min-height: 0;
}

.scroller {
  position: absolute;
  inset: 0;
  overflow: hidden auto;
  outline: none;
  scrollbar-gutter: stable;
  user-select: none;
}

/* An outline would lie under the canvas. */
.lanes:has(.scroller:focus-visible)::after {
  position: absolute;
  inset: 0;
  border: 2px solid var(--accent);
  content: '';
  pointer-events: none;
}

.stage {
  position: sticky;
  isolation: isolate;
  top: 0;
  overflow: hidden;
}

.stage > * {
  position: absolute;
}

canvas {
  cursor: crosshair;
  touch-action: none;
}

canvas.marked {
  cursor: pointer;
}

canvas.dragging {
  cursor: grabbing;
}

.across {
  inset-inline: 0;
}

.pinned {
  z-index: 1;
  background: var(--panel);
}

.label {
  padding: 0 6px 0 22px;
  cursor: pointer;
}

.label.current {
  background: var(--accent-wash);
  color: var(--accent);
}

.cursor,
.brush {
  inset-block: 0;
  pointer-events: none;
}

.cursor {
  width: 1px;
  background: var(--text);
  opacity: 0.75;
}

.brush {
  border-inline: 1px solid var(--accent);
  background: rgb(60 110 230 / 22%);
}

.tip {
  position: fixed;
  z-index: 10;
  max-width: 360px;
  padding: 6px 10px;
  box-shadow: var(--shadow);
  pointer-events: none;
}
</style>
