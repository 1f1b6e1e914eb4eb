<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { NButton, NCheckbox, NInput, NSelect } from 'naive-ui';
import { computed } from 'vue';
import type { Dimension } from '@core/lab/analysis/dataset';
import type { Chart } from '@core/lab/documents/chart';
import { useProject } from '../stores/project';
import FormField from '../widgets/FormField.vue';
import IconButton from '../widgets/IconButton.vue';
import OptionalSelect from '../widgets/OptionalSelect.vue';
import { asOptions, documentOptions, labelledOptions, replaced } from '../widgets/options';
import MetricInput from './MetricInput.vue';
import SelectionSettings from './SelectionSettings.vue';

type Role = 'x' | 'series' | 'facets';
type Switch = 'summary' | 'ideal' | 'logX' | 'logY' | 'patterns' | 'titled';

const KINDS = labelledOptions({
  bars: 'Grouped bars',
  stacked: 'Stacked breakdown',
  lines: 'Curves',
  scatter: 'Scatter with Pareto front',
  heatmap: 'Heat map',
});
const GOALS = labelledOptions({ low: 'Lower is better', high: 'Higher is better' });

const props = defineProps<{
  chart: Chart;
  dimensions: readonly Dimension[];
  metricNames: readonly string[];
}>();
const emit = defineEmits<{
  change: [changes: Partial<Chart>];
  source: [experiment: string | undefined];
}>();
const project = useProject();

const sources = computed(() => [
  ...documentOptions(project.all('experiment')),
  { value: '', label: 'All runs of the project' },
]);
const varied = computed(() =>
  props.dimensions.filter(({ values }) => values.length > 1).map(({ name }) => name),
);
const roles = computed((): [Role, string][] => [
  ['x', props.chart.kind === 'scatter' ? 'Points' : 'X axis'],
  ['series', props.chart.kind === 'heatmap' ? 'Rows' : 'Series'],
  ['facets', 'Facets'],
]);
const switches = computed(() => {
  const { kind } = props.chart;
  const all: [Switch, string, boolean][] = [
    ['summary', 'Geometric mean', kind === 'bars' || kind === 'stacked'],
    ['ideal', 'Ideal line', kind === 'lines'],
    ['logX', 'Log x axis', kind === 'lines' || kind === 'scatter'],
    ['logY', kind === 'heatmap' ? 'Log colours' : 'Log y axis', kind !== 'stacked'],
    ['patterns', 'Print patterns', kind !== 'scatter' && kind !== 'heatmap'],
    ['titled', 'Title in exports', true],
  ];
  return all.filter(([, , applies]) => applies);
});

/** A dimension has one role, so giving it another takes it from the first. */
function assign(role: Role, names: string[]): void {
  const without = (list: string[]): string[] => list.filter((name) => !names.includes(name));
  const { x, series, facets, combine } = props.chart;
  emit('change', {
    x: without(x),
    series: without(series),
    facets: without(facets),
    combine: without(combine),
    [role]: names,
  });
}

function changeKind(kind: Chart['kind']): void {
  emit('change', kind === 'stacked' ? { kind, relation: 'ratio' } : { kind });
}

function changeLayer(index: number, changes?: Partial<Chart['layers'][number]>): void {
  const { layers } = props.chart;
  emit('change', {
    layers: replaced(layers, index, ...(changes ? [{ ...layers[index], ...changes }] : [])),
  });
}
</script>

<template>
  <FormField label="Runs" inline>
    <NSelect
      size="small"
      :options="sources"
      :fallback-option="(value) => ({ value, label: 'Deleted experiment' })"
      :value="chart.experiment ?? ''"
      @update:value="emit('source', $event || undefined)"
    />
  </FormField>
  <FormField label="Kind" inline
    ><NSelect
      size="small"
      :consistent-menu-width="false"
      :options="KINDS"
      :value="chart.kind"
      @update:value="changeKind"
  /></FormField>
  <FormField
    v-if="chart.kind !== 'stacked'"
    label="Metric"
    help="A metric or a formula: 1000 * l1d.misses / instructions"
  >
    <MetricInput
      :names="metricNames"
      :model-value="chart.metric"
      @update:model-value="emit('change', { metric: $event })"
    />
  </FormField>
  <FormField
    v-else
    label="Layers"
    :help="
      chart.layers.length === 0
        ? 'The cycle categories of the average core, unless you add your own.'
        : undefined
    "
  >
    <div v-for="(layer, index) in chart.layers" :key="index" class="row" style="gap: 4px">
      <NInput
        size="small"
        style="flex: 0 0 84px"
        placeholder="Name"
        :value="layer.name"
        @update:value="changeLayer(index, { name: $event })"
      />
      <MetricInput
        :names="metricNames"
        :model-value="layer.metric"
        @update:model-value="changeLayer(index, { metric: $event })"
      />
      <IconButton size="tiny" label="Remove this layer" :icon="X" @click="changeLayer(index)" />
    </div>
    <NButton
      size="small"
      dashed
      :disabled="chart.layers.length >= 20"
      @click="emit('change', { layers: [...chart.layers, { name: '', metric: 'cycles' }] })"
      ><template #icon><Plus /></template>Add a layer</NButton
    >
  </FormField>
  <template v-if="chart.kind === 'scatter'">
    <FormField label="Its goal" inline
      ><NSelect
        size="small"
        :options="GOALS"
        :value="chart.yGoal"
        @update:value="emit('change', { yGoal: $event })"
    /></FormField>
    <FormField label="Metric along x"
      ><MetricInput
        :names="metricNames"
        :model-value="chart.xMetric"
        @update:model-value="emit('change', { xMetric: $event })"
    /></FormField>
    <FormField label="Its goal" inline
      ><NSelect
        size="small"
        :options="GOALS"
        :value="chart.xGoal"
        @update:value="emit('change', { xGoal: $event })"
    /></FormField>
  </template>
  <FormField v-for="[role, label] in roles" :key="role" :label="label" inline>
    <OptionalSelect
      size="small"
      placeholder="None"
      :options="asOptions(varied)"
      :value="chart[role]"
      @update:value="assign(role, $event)"
    />
  </FormField>
  <div class="switches">
    <NCheckbox
      v-for="[name, label] in switches"
      :key="name"
      :label="label"
      :checked="chart[name]"
      @update:checked="emit('change', { [name]: $event })"
    />
  </div>
  <SelectionSettings
    :selection="chart"
    :dimensions="dimensions"
    :stacked="chart.kind === 'stacked'"
    :shown="[...chart.x, ...chart.series, ...chart.facets]"
    @change="emit('change', $event)"
  />
  <p class="eyebrow">Axis titles</p>
  <FormField label="X" inline
    ><NInput
      size="small"
      placeholder="Automatic"
      :value="chart.xTitle"
      @update:value="emit('change', { xTitle: $event })"
  /></FormField>
  <FormField label="Value" inline
    ><NInput
      size="small"
      placeholder="Automatic"
      :value="chart.valueTitle"
      @update:value="emit('change', { valueTitle: $event })"
  /></FormField>
</template>

<style scoped>
.switches {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 4px 0;
  white-space: nowrap;
}
</style>
