<script setup lang="ts">
import { NButton, NCheckbox, NInput } from 'naive-ui';
import { computed, ref } from 'vue';
import { compareMetrics, compareSettings } from '@core/lab/analysis/comparison';
import { describeRegion } from '@core/lab/charts/run-figures';
import { hasResult } from '@core/lab/runs';
import { call } from '../service/api';
import { useLive } from '../stores/live';
import { useProject } from '../stores/project';
import DataTable from '../widgets/DataTable.vue';
import StatusMark from '../widgets/StatusMark.vue';

const props = defineProps<{ ids: number[] }>();
const { value: pair, error } = useLive(() =>
  Promise.all(props.ids.map((id) => call('run.get', { id }))),
);
const project = useProject();
const all = ref(false);
const filter = ref('');

const settings = computed(
  () => pair.value && compareSettings(pair.value[0], pair.value[1], all.value),
);
const metrics = computed(() => {
  if (!pair.value) return undefined;
  const table = compareMetrics(pair.value[0], pair.value[1], all.value);
  const wanted = (name: string): boolean =>
    filter.value ? name.includes(filter.value) : !/^core\d/.test(name);
  return { ...table, rows: table.rows.filter(([name]) => wanted(String(name))) };
});
const spans = computed(() =>
  pair.value?.some(describeRegion)
    ? pair.value.map((run) => `Run ${run.id}: ${describeRegion(run) ?? 'the whole run'}.`).join(' ')
    : undefined,
);
</script>

<template>
  <div class="view">
    <header class="view-header">
      <h1>Run {{ ids[0] }} and run {{ ids[1] }}</h1>
      <StatusMark v-for="run in pair" :key="run.id" :run="run" />
      <span class="grow" />
      <NCheckbox v-model:checked="all" label="Show what is equal too" />
      <NButton
        size="small"
        :disabled="!pair?.every(({ status }) => hasResult(status))"
        @click="project.go({ view: 'timeline', runs: ids })"
        >Compare timelines</NButton
      >
    </header>
    <p v-if="error" class="sheet error">{{ error }}</p>
    <div v-else-if="pair && settings && metrics" class="sheet">
      <section class="card" aria-label="Settings">
        <h2>Settings</h2>
        <DataTable v-if="settings.rows.length > 0" :table="settings" />
        <p v-else class="faint">The two runs have the same settings.</p>
      </section>
      <section class="card" aria-label="Metrics">
        <header class="row">
          <h2 class="grow">Metrics</h2>
          <span class="faint small">{{
            pair[0].stdout === pair[1].stdout
              ? 'Both printed the same.'
              : 'They printed different output.'
          }}</span>
          <NInput
            v-model:value="filter"
            size="small"
            style="width: 220px"
            placeholder="Filter, such as core0"
            clearable
          />
        </header>
        <p v-if="spans" class="faint small">{{ spans }}</p>
        <DataTable v-if="metrics.rows.length > 0" :table="metrics" />
        <p v-else class="faint">No metric differs.</p>
      </section>
    </div>
  </div>
</template>
