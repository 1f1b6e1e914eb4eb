<script setup lang="ts">
import { computed } from 'vue';
import type { BlockReport, StatementReport } from '@core/compile/parallelize/request';
import { threadColour } from './graph-layout';

const NAME_WIDTH = 72;
const LABEL_WIDTH = 29;

const props = defineProps<{ block: BlockReport; chosen?: string }>();
const emit = defineEmits<{ pick: [statement: StatementReport] }>();

/** Each thread's statements in their order, with the time for which it waits before each. */
const rows = computed(() =>
  Array.from({ length: props.block.width }, (_, thread) => {
    let free = 0;
    return props.block.statements
      .filter(({ threads }) => threads.includes(thread))
      .sort((a, b) => a.start - b.start || a.cost - b.cost)
      .map((statement) => {
        const idle = Math.max(0, statement.start - free);
        free = Math.max(free, statement.start + statement.cost);
        return { statement, idle };
      });
  }),
);
const span = computed(() =>
  Math.max(1, ...props.block.statements.map(({ start, cost }) => start + cost)),
);
/** Statements that take next to no time still need room for their labels. */
const reserved = computed(() =>
  Math.max(
    ...rows.value.map(
      (row) => row.filter(({ statement }) => statement.cost < span.value / 12).length,
    ),
  ),
);
const share = (cycles: number): string =>
  `calc((100% - ${NAME_WIDTH + LABEL_WIDTH * reserved.value}px) * ${cycles / span.value})`;
</script>

<template>
  <section aria-label="Schedule">
    <header class="row small faint">
      <span class="eyebrow grow">Schedule</span>
      {{ block.kind === 'basic' ? 'Lengths are estimates' : `${block.kind}, by iteration` }}
    </header>
    <div class="lanes">
      <div v-for="(row, thread) in rows" :key="thread" class="lane small">
        <span class="name faint">Thread {{ thread }}</span>
        <span
          v-if="block.kind !== 'basic'"
          class="bar whole"
          :style="{ '--colour': threadColour([thread]) }"
        >
          Iterations {{ thread }}, {{ thread + block.width }}, {{ thread + 2 * block.width }}, …
        </span>
        <button
          v-for="{ statement, idle } in row"
          :key="statement.label"
          class="plain bar"
          :class="{ chosen: chosen === statement.label }"
          :style="{
            '--colour': threadColour(statement.threads),
            marginLeft: share(idle),
            width: share(statement.cost),
          }"
          :title="statement.text"
          @click="emit('pick', statement)"
        >
          {{ statement.label }}
        </button>
      </div>
    </div>
  </section>
</template>

<style scoped>
.lanes {
  padding: 12px 0 4px;
  overflow-x: auto;
}

.lane {
  display: flex;
  gap: 1px;
  align-items: center;
  height: 26px;
}

.name {
  flex: none;
  width: 62px;
}

.bar {
  flex: none;
  min-width: 28px;
  border: 1px solid var(--colour);
  border-radius: 4px;
  background: color-mix(in srgb, var(--colour) 22%, transparent);
  font-size: 11px;
  line-height: 20px;
  text-align: center;
}

.whole {
  flex: 1;
}

.chosen {
  box-shadow: 0 0 0 1px var(--colour);
}
</style>
