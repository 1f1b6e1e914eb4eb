<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, ref, watch } from 'vue';
import type { Figure } from '@core/common/figure';
import { drawFigure } from '@core/lab/charts/drawing/option';
import { createChart } from '@core/lab/charts/drawing/render';
import { isDark } from '../page/theme';

const props = defineProps<{ figure: Figure; patterns?: boolean }>();
const frame = ref<HTMLElement>();
const host = ref<HTMLElement>();
const width = ref(0);
const observer = new ResizeObserver(
  ([entry]) => (width.value = Math.floor(entry.contentRect.width)),
);
let chart: ReturnType<typeof createChart> | undefined;

const drawing = computed(() =>
  width.value > 0
    ? drawFigure(props.figure, {
        width: width.value,
        dark: isDark.value,
        patterns: props.patterns,
        captioned: false,
      })
    : undefined,
);

watch(drawing, (next) => {
  if (!next) return;
  const size = { width: width.value, height: next.height };
  chart ??= createChart(host.value, null, { renderer: 'svg', ...size });
  chart.setOption(next.option, { notMerge: true });
  chart.resize(size);
});
onMounted(() => observer.observe(frame.value!));
onBeforeUnmount(() => {
  observer.disconnect();
  chart?.dispose();
});
</script>

<template>
  <div
    ref="frame"
    role="img"
    :aria-label="figure.title"
    :style="{ position: 'relative', height: `${drawing?.height ?? 0}px` }"
  >
    <div ref="host" style="position: absolute" />
  </div>
  <p v-for="note in figure.notes" :key="note" class="faint small">{{ note }}</p>
</template>
