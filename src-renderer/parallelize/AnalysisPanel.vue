<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import type { BlockReport, Parallelized, StatementReport } from '@core/compile/parallelize/request';
import DependenceGraph from './DependenceGraph.vue';
import ScheduleChart from './ScheduleChart.vue';

const props = defineProps<{ result: Parallelized }>();
const emit = defineEmits<{ reveal: [line: number, label?: string] }>();

const weight = ({ statements }: BlockReport): number =>
  statements.reduce((sum, { cost }) => sum + cost, 0);
const label = ref([...props.result.blocks].sort((a, b) => weight(b) - weight(a)).at(0)?.label);
const block = computed(() => props.result.blocks.find((each) => each.label === label.value));
const chosen = shallowRef<StatementReport>();

function open(other: BlockReport): void {
  label.value = other.label;
  chosen.value = undefined;
  emit('reveal', other.line, other.statements[0].label);
}

function pick(statement: StatementReport): void {
  chosen.value = statement;
  emit('reveal', statement.line, statement.label);
}
</script>

<template>
  <div class="analysis" data-pane>
    <nav aria-label="Blocks">
      <button
        v-for="each in result.blocks"
        :key="each.label"
        class="plain list-item"
        :class="{ current: each === block }"
        @click="open(each)"
      >
        <span class="grow clip">{{ each.label }} {{ each.kind }}</span>
        <span class="small faint">line {{ each.line }}</span>
      </button>
    </nav>
    <div class="details grow column">
      <section v-if="result.notes.length > 0" aria-label="What stayed in order">
        <button
          v-for="({ line, message }, index) in result.notes"
          :key="index"
          class="plain note small"
          @click="emit('reveal', line)"
        >
          <span class="warning">Line {{ line }}</span> {{ message }}
        </button>
      </section>
      <template v-if="block">
        <div class="figures">
          <DependenceGraph class="card" :block="block" :chosen="chosen?.label" @pick="pick" />
          <ScheduleChart class="card" :block="block" :chosen="chosen?.label" @pick="pick" />
        </div>
        <p v-if="chosen" class="small" aria-label="Chosen statement">
          {{ chosen.label }}: <span class="mono">{{ chosen.text }}</span>
          <span v-if="chosen.reachedBy.length > 0" class="faint">
            Definitions that reach it from outside the block: {{ chosen.reachedBy.join(', ') }}.
          </span>
        </p>
      </template>
      <p v-else class="faint">The function has no statements to share out.</p>
    </div>
  </div>
</template>

<style scoped>
.analysis {
  display: flex;
  flex: none;
  height: 38%;
  border-top: 1px solid var(--rule);
}

nav {
  flex: none;
  width: 176px;
  padding: 8px;
  overflow-y: auto;
  border-right: 1px solid var(--rule);
}

.details {
  gap: 8px;
  padding: 10px 14px;
  overflow-y: auto;
}

.note {
  display: block;
}

.figures {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(340px, 1fr));
  gap: 10px;
}

.card {
  padding: 10px 12px 4px;
}
</style>
