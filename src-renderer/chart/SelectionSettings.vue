<script setup lang="ts">
import { NSelect } from 'naive-ui';
import { computed } from 'vue';
import type { Dimension } from '@core/lab/analysis/dataset';
import { SEED } from '@core/lab/documents/experiment';
import { COMBINATIONS, type Selection } from '@core/lab/documents/selection';
import FormField from '../widgets/FormField.vue';
import OptionalSelect from '../widgets/OptionalSelect.vue';
import { asOptions, labelledOptions } from '../widgets/options';

const RELATION_OPTIONS = labelledOptions({
  ratio: 'Normalized',
  speedup: 'Speed-up',
  change: 'Change (%)',
  saving: 'Saving (%)',
});
const COMBINATION_OPTIONS = Object.entries(COMBINATIONS).map(([value, { title }]) => ({
  value,
  label: title,
}));

const props = defineProps<{
  selection: Selection;
  dimensions: readonly Dimension[];
  shown: readonly string[];
  /** Stacked layers are always normalized. */
  stacked: boolean;
}>();
const emit = defineEmits<{ change: [changes: Partial<Selection>] }>();

/** A dimension that is gone stays listed while something refers to it, so that it can be cleared. */
const listed = computed((): Dimension[] => {
  const { filters, baseline } = props.selection;
  const used = Object.keys({ ...filters, ...baseline });
  const gone = used
    .filter((name) => !props.dimensions.some((each) => each.name === name))
    .map((name) => ({ name, values: [] }));
  return [
    ...props.dimensions.filter(({ name, values }) => values.length > 1 || used.includes(name)),
    ...gone,
  ];
});
const unseeded = computed(() => listed.value.filter(({ name }) => name !== SEED));
const combinable = computed(() =>
  unseeded.value.map(({ name }) => name).filter((name) => !props.shown.includes(name)),
);

/** An empty choice takes the entry out. */
function put<T extends string | string[]>(
  table: Readonly<Record<string, T>>,
  name: string,
  value: NoInfer<T> | null,
): Record<string, T> {
  const others = Object.entries(table).filter(([key]) => key !== name);
  return Object.fromEntries(
    value === null || (Array.isArray(value) && value.length === 0)
      ? others
      : [...others, [name, value]],
  );
}
</script>

<template>
  <p v-if="unseeded.length > 0" class="eyebrow">Baseline</p>
  <FormField
    v-for="{ name, values } in unseeded"
    :key="name"
    :label="name"
    :aria-label="`Baseline ${name}`"
    inline
  >
    <OptionalSelect
      size="small"
      placeholder="The point’s own"
      :options="asOptions(values)"
      :value="selection.baseline[name] ?? null"
      @update:value="emit('change', { baseline: put(selection.baseline, name, $event) })"
    />
  </FormField>
  <FormField v-if="Object.keys(selection.baseline).length > 0" label="Show as" inline>
    <NSelect
      size="small"
      :options="stacked ? RELATION_OPTIONS.slice(0, 1) : RELATION_OPTIONS"
      :value="stacked ? 'ratio' : selection.relation"
      @update:value="emit('change', { relation: $event })"
    />
  </FormField>
  <p v-if="listed.length > 0" class="eyebrow">Filters</p>
  <FormField
    v-for="{ name, values } in listed"
    :key="name"
    :label="name"
    :aria-label="`Filter ${name}`"
    inline
  >
    <OptionalSelect
      size="small"
      placeholder="All"
      :options="asOptions(values)"
      :value="selection.filters[name] ?? []"
      @update:value="emit('change', { filters: put(selection.filters, name, $event) })"
    />
  </FormField>
  <FormField v-if="combinable.length + selection.combine.length > 0" label="Combine" inline>
    <OptionalSelect
      size="small"
      placeholder="Nothing"
      :options="asOptions(combinable)"
      :value="selection.combine"
      @update:value="emit('change', { combine: $event })"
    />
  </FormField>
  <FormField v-if="selection.combine.length > 0" label="By" inline>
    <NSelect
      size="small"
      :options="COMBINATION_OPTIONS"
      :value="selection.combination"
      @update:value="emit('change', { combination: $event })"
    />
  </FormField>
</template>
