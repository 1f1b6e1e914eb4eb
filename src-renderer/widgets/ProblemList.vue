<script setup lang="ts" generic="Item extends { severity: 'error' | 'warning'; message: string }">
import { CircleCheck, CircleX, TriangleAlert } from '@lucide/vue';

defineProps<{
  problems: readonly Item[];
  placeOf: (problem: Item) => string | undefined;
  allClear: string;
}>();
defineEmits<{ pick: [problem: Item] }>();
</script>

<template>
  <section class="problems" aria-label="Problems" data-pane>
    <p v-if="problems.length === 0" class="clear row faint"><CircleCheck /> {{ allClear }}</p>
    <button
      v-for="(problem, index) in problems.slice(0, 200)"
      :key="index"
      class="plain list-item"
      @click="$emit('pick', problem)"
    >
      <component
        :is="problem.severity === 'error' ? CircleX : TriangleAlert"
        :class="problem.severity"
      />
      <span
        ><strong v-if="placeOf(problem)" class="mono">{{ placeOf(problem) }}</strong>
        {{ problem.message }}</span
      >
    </button>
  </section>
</template>

<style scoped>
.problems {
  flex: none;
  height: 104px;
  padding: 6px 8px;
  overflow-y: auto;
  border-top: 1px solid var(--rule);
  background: var(--panel);
}

.list-item,
.clear {
  align-items: flex-start;
  padding: 3px 8px;
}

svg {
  margin-top: 2px;
}

strong {
  margin-right: 4px;
  font-weight: 600;
}
</style>
