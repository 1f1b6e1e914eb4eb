<script setup lang="ts">
import { computed } from 'vue';
import type { TimelineChoice } from '@core/inspect/timeline/requests';
import { useRuns } from '../stores/runs';
import OptionalSelect from '../widgets/OptionalSelect.vue';
import { runOptions } from '../widgets/options';
import CycleInput from './CycleInput.vue';

const choice = defineModel<TimelineChoice>({ required: true });
const runs = useRuns();
const options = computed(() => runOptions(runs.list));

function chooseRun(place: number, id: number | null): void {
  const ids = Object.assign([...choice.value.runs], { [place]: id }).filter(
    (each) => each !== null,
  );
  // Another run has other groups to fold.
  choice.value = { ...choice.value, runs: ids, folded: undefined };
}
</script>

<template>
  <div class="column" style="gap: 4px">
    <OptionalSelect
      v-for="(label, place) in ['Run', 'Compare with…']"
      :key="label"
      size="small"
      role="group"
      filterable
      :aria-label="label"
      :placeholder="label"
      :needed="place === 0"
      :options="options"
      :fallback-option="(value: number) => ({ value, label: 'Deleted' })"
      :value="choice.runs[place] ?? null"
      @update:value="chooseRun(place, $event)"
    />
    <div class="row" style="gap: 4px">
      <CycleInput
        label="From cycle"
        :model-value="choice.from"
        @update:model-value="choice = { ...choice, from: $event }"
      />
      <CycleInput
        label="To cycle"
        :model-value="choice.to"
        @update:model-value="choice = { ...choice, to: $event }"
      />
    </div>
  </div>
</template>
