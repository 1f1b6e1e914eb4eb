<script setup lang="ts">
import { NInput, NSelect } from 'naive-ui';
import { computed, ref } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import { fullNumber } from '@core/common/figure';
import { coresIn } from '@core/lab/charts/run-figures';
import type { Metrics } from '@core/machine/engine/metrics';

const props = defineProps<{ metrics: Metrics }>();
const filter = ref('');
const scope = ref('');

const scopes = computed(() => [
  { label: 'Whole system', value: '' },
  ...coresIn(props.metrics).map((core) => ({ label: `Core ${core}`, value: `core${core}.` })),
]);

const rows = computed(() =>
  Object.entries(props.metrics)
    .filter(([name]) => (scope.value ? name.startsWith(scope.value) : !/^core\d+\./.test(name)))
    .map(([name, value]) => ({ name, value, ...CATALOGUE.describeMetric(name) }))
    .filter(({ name, help }) =>
      `${name} ${help}`.toLowerCase().includes(filter.value.toLowerCase()),
    )
    .sort((a, b) => a.name.localeCompare(b.name)),
);
</script>

<template>
  <section class="card column" aria-label="Metrics">
    <header class="row">
      <h2 class="grow">Metrics</h2>
      <NSelect v-model:value="scope" size="small" style="width: 140px" :options="scopes" />
      <NInput
        v-model:value="filter"
        size="small"
        style="width: 200px"
        placeholder="Filter metrics"
        clearable
      />
    </header>
    <table class="table">
      <thead>
        <tr>
          <th>Name</th>
          <th class="number">Value</th>
          <th>Unit</th>
          <th>Meaning</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ name, value, unit, help } in rows" :key="name">
          <td class="mono">{{ name }}</td>
          <td class="number">{{ fullNumber(value) }}</td>
          <td class="faint">{{ unit }}</td>
          <td class="faint">{{ help }}</td>
        </tr>
      </tbody>
    </table>
  </section>
</template>
