<script setup lang="ts">
import { Maximize, ScanLine, ZoomIn, ZoomOut } from '@lucide/vue';
import { computed } from 'vue';
import { holds, type Span } from '@core/inspect/recording/recording';
import { Axis } from '@core/inspect/timeline/axis';
import IconButton from '../widgets/IconButton.vue';
import { drag } from './drag';
import { LABEL_WIDTH, type Timeline } from './timeline';

const { timeline } = defineProps<{ timeline: Timeline }>();
const { viewport, axis, cursor } = timeline;
const wholeAxis = computed(() => new Axis(viewport.whole, timeline.width.value));
const regions = timeline.sources.flatMap(({ survey }) => survey.value!.region ?? []);

function band({ from, to }: Span, along: Axis): Record<string, string> {
  const [left, right] = [from, to].map((cycle) =>
    Math.max(0, Math.min(along.x(cycle), along.width)),
  );
  return { left: `${left}px`, width: `${right - left}px` };
}

const flag = computed(() => {
  if (cursor.value === undefined || !holds(viewport.cycles, cursor.value)) return undefined;
  const x = axis.value.x(cursor.value + 0.5);
  // It slides along itself, so that it stays whole at either edge.
  return { left: `${x}px`, transform: `translateX(${(-100 * x) / axis.value.width}%)` };
});

function follow(start: PointerEvent, act: (x: number) => void): void {
  const { left } = (start.currentTarget as Element).getBoundingClientRect();
  act(start.clientX - left);
  drag(start, { move: ({ clientX }) => act(clientX - left) });
}

const moveView = (event: PointerEvent): void =>
  follow(event, (x) => viewport.pan(wholeAxis.value.cycleAt(x) - viewport.middle));
const moveCursor = (event: PointerEvent): void =>
  follow(event, (x) => timeline.place(axis.value.cycleAt(x)));
</script>

<template>
  <div class="ruler">
    <div class="row zoom" :style="{ width: `${LABEL_WIDTH}px` }">
      <IconButton label="Zoom in (W)" :icon="ZoomIn" @click="timeline.zoom(2)" />
      <IconButton label="Zoom out (S)" :icon="ZoomOut" @click="timeline.zoom(0.5)" />
      <IconButton label="Show all (0)" :icon="Maximize" @click="viewport.show(viewport.whole)" />
      <IconButton
        v-if="regions.length > 0"
        label="Show the region of interest (R)"
        :icon="ScanLine"
        @click="timeline.showRegion()"
      />
    </div>
    <div :style="{ width: `${axis.width}px` }" aria-hidden="true">
      <div class="whole" title="Where the view is in the run" @pointerdown="moveView">
        <span class="thumb" :style="band(axis, wholeAxis)" />
      </div>
      <div class="ticks" data-ruler title="Drag to move the cursor" @pointerdown="moveCursor">
        <span
          v-for="(region, index) in regions"
          :key="index"
          class="region"
          title="Region of interest"
          :style="{ ...band(region, axis), bottom: `${4 * (regions.length - 1 - index)}px` }"
        />
        <span
          v-for="({ cycle, label }, index) in axis.ticks()"
          :key="index"
          class="tick faint"
          :style="{ transform: `translateX(${Math.round(axis.x(cycle))}px)` }"
          >{{ label }}</span
        >
        <span v-if="flag" class="flag" :style="flag">{{ cursor!.toLocaleString('en') }}</span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.ruler {
  display: flex;
  flex: none;
  overflow: hidden;
  border-bottom: 1px solid var(--rule);
  font-size: 11px;
  font-variant-numeric: tabular-nums;
  user-select: none;
}

.zoom {
  flex: none;
  gap: 2px;
  padding-left: 6px;
}

.whole,
.ticks {
  position: relative;
  overflow: hidden;
  touch-action: none;
}

.whole > *,
.ticks > * {
  position: absolute;
}

.whole {
  height: 14px;
  border-block: 4px solid var(--panel);
  background: var(--sunken);
  cursor: grab;
}

.thumb {
  min-width: 6px;
  height: 100%;
  margin-left: -1px;
  border-radius: 3px;
  background: var(--rule-strong);
}

.whole:hover .thumb {
  background: var(--faint);
}

.ticks {
  height: 24px;
  cursor: col-resize;
}

.tick {
  height: 100%;
  padding-left: 4px;
  border-left: 1px solid var(--rule-strong);
}

.region {
  height: 3px;
  background: var(--accent);
}

.flag {
  top: 1px;
  padding: 0 6px;
  border-radius: 4px;
  background: var(--text);
  color: var(--panel);
  font-weight: 600;
}
</style>
