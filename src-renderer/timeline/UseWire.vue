<script setup lang="ts">
import type { getBezierPath } from '@vue-flow/core';
import { computed } from 'vue';
import { useColour } from '@core/common/palette';

const { read } = defineProps<{
  curve: ReturnType<typeof getBezierPath>;
  read: () => number | undefined;
}>();
const percent = computed(read);
</script>

<template>
  <path
    :d="curve[0]"
    fill="none"
    :stroke="percent === undefined ? 'var(--rule-strong)' : useColour(percent / 100)"
    :stroke-width="percent === undefined ? 1.6 : 3 + percent / 12"
  />
  <text v-if="percent" class="wire-amount" :x="curve[1] + 10" :y="curve[2]">{{ percent }}%</text>
</template>

<style scoped>
text {
  font-size: 13px;
  dominant-baseline: central;
  fill: var(--text);
  paint-order: stroke;
  stroke: var(--panel);
  stroke-width: 4px;
}
</style>
