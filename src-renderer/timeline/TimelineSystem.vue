<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue';
import { lengthOf } from '@core/inspect/recording/recording';
import { useAround, type MeanUse } from '@core/inspect/recording/use';
import UseCanvas from './UseCanvas.vue';
import { afterRest } from './after-rest';
import type { Timeline } from './timeline';

/** The part of the view, around the cursor, over which use is averaged. */
const NEARBY = 1 / 50;

const { timeline } = defineProps<{ timeline: Timeline }>();

/** The canvas follows the cursor at once, but waits for the view to rest. */
const view = shallowRef(timeline.viewport.cycles);
watch(
  timeline.axis,
  afterRest(() => (view.value = timeline.viewport.cycles)),
);

const use = computed<MeanUse | undefined>((before) => {
  const cursor = timeline.cursor.value;
  const reach = (NEARBY * lengthOf(view.value)) / 2;
  const [overview] = timeline.source.recordings.value;
  const wanted = cursor === undefined ? view.value : { from: cursor - reach, to: cursor + reach };
  const span = { from: Math.max(wanted.from, overview.from), to: Math.min(wanted.to, overview.to) };
  if (lengthOf(span) <= 0) return undefined;
  const [shortest] = timeline.source.recordings.value
    .filter(({ from, to }) => from <= span.from && span.to <= to)
    .sort((a, b) => lengthOf(a) - lengthOf(b));
  const now = useAround(shortest.use, span);
  // The canvas is drawn again only when other samples are meant.
  return before?.from === now.from && before.to === now.to ? before : now;
});
</script>

<template>
  <aside class="system" aria-label="System">
    <UseCanvas
      :system="timeline.source.detail.value!.snapshot.system"
      :use="use"
      :survey="timeline.source.survey.value"
      :title="timeline.sources.length > 1 ? `Run ${timeline.source.id}’s use` : 'Use'"
    />
  </aside>
</template>

<style scoped>
.system {
  flex: none;
  width: clamp(280px, 27%, 480px);
  border-left: 1px solid var(--rule);
}

/* The caption changes with the cursor, and must not move the diagram. */
.system :deep(figcaption p) {
  min-height: 2lh;
}
</style>
