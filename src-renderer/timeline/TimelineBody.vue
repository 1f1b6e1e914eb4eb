<script setup lang="ts">
import { NButton } from 'naive-ui';
import { computed, shallowRef, watch } from 'vue';
import { EVENT_LOOKS } from '@core/common/palette';
import type { EventKind } from '@core/common/tones';
import { useCommands } from '../commands/commands';
import DebugButton from '../debugger/DebugButton.vue';
import CycleInput from './CycleInput.vue';
import JobProgress from './JobProgress.vue';
import TimelineDetails from './TimelineDetails.vue';
import TimelineLanes from './TimelineLanes.vue';
import TimelineRuler from './TimelineRuler.vue';
import TimelineTools from './TimelineTools.vue';
import { afterRest } from './after-rest';
import { factsOf } from './facts';
import { fileOf, openLine } from './source-link';
import type { Timeline } from './timeline';

const { timeline } = defineProps<{ timeline: Timeline }>();
const { viewport, sources, cursor } = timeline;
const crowded = shallowRef('');
const facts = computed(() => timeline.spot && factsOf(timeline, timeline.spot));
const progress = computed(() =>
  sources
    .flatMap(({ job, refining }) => [job.progress.value, refining.progress.value])
    .find((fraction) => fraction !== undefined),
);
const error = computed(() => sources.map(({ error }) => error.value).find(Boolean));

const refine = afterRest(() => {
  for (const source of sources)
    void source
      .refine(viewport.span.value, timeline.width.value)
      .then((again) => again && refine());
});
watch(timeline.axis, refine, { immediate: true });

const sharpenChoice = afterRest(() => {
  const { spot, source } = timeline;
  if (spot?.row.kind === 'lane' && !spot.found && source.job.progress.value === undefined)
    void source
      .exactAt(spot.cycle)
      .then((recording) => recording && spot.cycle !== timeline.cursor.value && sharpenChoice());
});
watch([timeline.cursor, timeline.row], sharpenChoice);

function noteCrowded(kinds: EventKind[]): void {
  const names = kinds.map((kind) => EVENT_LOOKS[kind].plural.toLowerCase()).join(' and ');
  crowded.value = names && `Zoom in for the arrows of ${names}`;
}

function goTo(cycle: number | undefined): void {
  if (cycle === undefined) timeline.clearCursor();
  else if (cycle !== cursor.value) timeline.goTo(cycle);
}

function open(): void {
  const run = timeline.source.detail.value!;
  const site = facts.value?.sites.find(({ site }) => fileOf(run, site))?.site;
  if (site) void openLine(run, site);
}

useCommands({
  'canvas.zoomIn': () => timeline.zoom(2),
  'canvas.zoomOut': () => timeline.zoom(0.5),
  'canvas.fit': () => viewport.show(viewport.whole),
});
</script>

<template>
  <div class="view grow timeline">
    <TimelineTools :timeline="timeline" />
    <TimelineRuler :timeline="timeline" />
    <TimelineLanes :timeline="timeline" @crowded="noteCrowded" @open="open" />
    <div class="row small status" aria-label="Timeline status">
      <CycleInput
        size="tiny"
        style="flex: none; width: 124px"
        label="Go to cycle"
        :max="viewport.whole.to - 1"
        :model-value="cursor"
        @update:model-value="goTo"
      />
      <DebugButton v-if="timeline.debugPlace" v-bind="timeline.debugPlace" size="tiny"
        >Debug here</DebugButton
      >
      <span class="faint"
        >Cycles {{ viewport.cycles.from.toLocaleString('en') }} to
        {{ viewport.cycles.to.toLocaleString('en') }}</span
      >
      <NButton
        v-for="source in sources.filter(({ isPartial }) => isPartial)"
        :key="source.id"
        size="tiny"
        @click="source.forget()"
        >Record other cycles of run {{ source.id }}</NButton
      >
      <span class="grow clip" :class="error ? 'error' : 'warning'" aria-live="polite">{{
        error ?? timeline.notice.value
      }}</span>
      <JobProgress
        v-if="progress !== undefined"
        style="width: 280px"
        label="Recording detail"
        :fraction="progress"
        @cancel="sources.forEach((source) => source.cancel())"
      />
      <span v-else class="faint clip">{{ crowded }}</span>
    </div>
    <TimelineDetails :timeline="timeline" :facts="facts" />
  </div>
</template>

<style scoped>
.timeline {
  background: var(--panel);
}

.status {
  flex: none;
  gap: 16px;
  height: 30px;
  padding: 0 16px;
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}
</style>
