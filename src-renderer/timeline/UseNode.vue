<script setup lang="ts">
import { computed } from 'vue';
import { inkOn, useColour } from '@core/common/palette';
import type { SystemNode } from '@core/machine/engine/component';
import ComponentNode from '../system/ComponentNode.vue';

const { read } = defineProps<{
  id: string;
  node: SystemNode | undefined;
  /** Gives the use in percent. As a function, it has only the nodes that change drawn again. */
  read: () => number | undefined;
}>();
const percent = computed(read);

const colours = computed(() => {
  const colour = percent.value === undefined ? undefined : useColour(percent.value / 100);
  return colour && { '--use': colour, '--use-ink': inkOn(colour) };
});
</script>

<template>
  <div :class="{ measured: colours }" :style="colours" :title="colours ? `${id}: ${percent}%` : id">
    <ComponentNode
      :id="id"
      :node="node"
      :problem="undefined"
      :selected="false"
      :welcoming="undefined"
    />
    <span v-if="colours" class="amount">{{ percent }}%</span>
  </div>
</template>

<style scoped>
.measured :deep(.node) {
  --edge: var(--use);
  border-width: 2px;
  background: color-mix(in srgb, var(--use) 24%, var(--panel));
}

.amount {
  position: absolute;
  right: -8px;
  bottom: -10px;
  padding: 0 8px;
  border-radius: 1em;
  background: var(--use);
  color: var(--use-ink);
  font-size: 15px;
  font-weight: 600;
}
</style>
