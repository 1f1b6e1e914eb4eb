<script setup lang="ts">
import { computed } from 'vue';
import { lengthOf } from '@core/trace/recording';
import { useAround } from '@core/trace/use';
import type { Timeline } from './timeline';
import UseCanvas from './UseCanvas.vue';

/** The part of the view, around the cursor, over which use is averaged. */
const NEARBY = 1 / 50;

const { timeline } = defineProps<{ timeline: Timeline }>();

const use = computed(() => {
  const cursor = timeline.cursor.value;
  const reach = (NEARBY * timeline.viewport.length) / 2;
  const [overview] = timeline.source.recordings.value;
  const wanted =
    cursor === undefined ? timeline.viewport.cycles : { from: cursor - reach, to: cursor + reach };
  const span = { from: Math.max(wanted.from, overview.from), to: Math.min(wanted.to, overview.to) };
  if (lengthOf(span) <= 0) return undefined;
  const [shortest] = timeline.source.recordings.value
    .filter(({ from, to }) => from <= span.from && span.to <= to)
    .sort((a, b) => lengthOf(a) - lengthOf(b));
  return useAround(shortest.use, span);
});
</script>

<template>
  <aside class="system" aria-label="System">
    <UseCanvas
      :key="timeline.source.id"
      :system="timeline.source.detail.value!.snapshot.system"
      :use="use"
      :title="timeline.sources.length > 1 ? `Use in run ${timeline.source.id}` : 'Use'"
    />
  </aside>
</template>

<style scoped>
.system {
  flex: none;
  width: clamp(280px, 27%, 480px);
  border-left: 1px solid var(--rule);
}
</style>
