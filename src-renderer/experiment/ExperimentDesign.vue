<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { NButton, NInput } from 'naive-ui';
import { computed } from 'vue';
import { dimensionOf, type Axis, type Experiment } from '@core/lab/documents/experiment';
import { leaderIn, leaderOf, settingsOffered } from '@core/lab/experiments/plan';
import { RUN_OPTIONS } from '@core/lab/runs';
import { useProject } from '../stores/project';
import FormField from '../widgets/FormField.vue';
import OptionalSelect from '../widgets/OptionalSelect.vue';
import ParameterField from '../widgets/ParameterField.vue';
import { documentOptions, replaced } from '../widgets/options';
import AxisRow from './AxisRow.vue';
import VariantList from './VariantList.vue';

const props = defineProps<{ experiment: Experiment }>();
const emit = defineEmits<{ change: [changes: Partial<Experiment>] }>();
const project = useProject();
const offered = computed(() =>
  settingsOffered(props.experiment.systems, project.documents, props.experiment.axes),
);

function addAxis(): void {
  emit('change', {
    axes: [
      ...props.experiment.axes,
      { id: crypto.randomUUID(), kind: 'setting', name: '', values: '', label: '' },
    ],
  });
}

/** An axis that follows this one by its label is given a name that the label cannot change. */
function changeAxis(index: number, changed: Axis): void {
  const { axes } = props.experiment;
  const leader = axes[index];
  const isLost = (axis: Axis): boolean =>
    leaderIn(axes, axis) === leader &&
    ![dimensionOf(changed), changed.name, undefined].includes(leaderOf(axis));
  const kept = axes.map((axis) =>
    changed.name && isLost(axis) ? { ...axis, values: `=${changed.name}` } : axis,
  );
  emit('change', { axes: replaced(kept, index, changed) });
}
</script>

<template>
  <div class="sheet">
    <section class="card column" aria-label="Systems to compare">
      <h2>Systems</h2>
      <VariantList
        :model-value="experiment.systems"
        @update:model-value="emit('change', { systems: $event })"
      />
    </section>
    <section class="card column" role="group" aria-label="Programs to run">
      <h2>Programs</h2>
      <OptionalSelect
        placeholder="Choose programs of the project"
        :options="documentOptions(project.all('program'))"
        :fallback-option="(value: string) => ({ value, label: 'Deleted program' })"
        :value="experiment.programs"
        @update:value="emit('change', { programs: $event })"
      />
    </section>
    <section class="card column" aria-label="Axes">
      <h2>Axes</h2>
      <p class="faint small" style="margin-top: -8px">
        Every combination is run. Values are a list or a range:
        <code class="mono">lru, fifo</code> or <code class="mono">4KiB..64KiB x2</code> or
        <code class="mono">0..100 +25</code>. With <code class="mono">=cores</code>, an axis follows
        another.
      </p>
      <AxisRow
        v-for="(axis, index) in experiment.axes"
        :key="index"
        :axis="axis"
        :offered="offered"
        @change="changeAxis(index, $event)"
        @remove="emit('change', { axes: replaced(experiment.axes, index) })"
      />
      <NButton
        size="small"
        dashed
        style="align-self: start"
        :disabled="experiment.axes.length >= 16"
        @click="addAxis"
        ><template #icon><Plus /></template>Add an axis</NButton
      >
    </section>
    <section class="card repeats">
      <FormField
        label="Seeds"
        help="0 is one run with no perturbation. 1..5 gives five runs a point, and 95% intervals."
      >
        <NInput
          size="small"
          class="mono"
          placeholder="0"
          :value="experiment.seeds"
          @update:value="emit('change', { seeds: $event })"
        />
      </FormField>
      <ParameterField
        :parameter="RUN_OPTIONS.maxCycles"
        :value="experiment.maxCycles"
        @change="emit('change', { maxCycles: Number($event) })"
      />
    </section>
  </div>
</template>

<style scoped>
.repeats {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 260px;
  gap: 32px;
  align-items: start;
}
</style>
