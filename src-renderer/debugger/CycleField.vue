<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { InputError } from '@core/common/errors';
import { fullNumber } from '@core/common/figure';
import { MAX_CYCLES } from '@core/machine/system/simulation';
import { useCommands } from '../commands/commands';
import { showError } from '../page/feedback';
import EntryField from './EntryField.vue';
import { useDebugger } from './store';

const session = useDebugger();
const field = ref<InstanceType<typeof EntryField>>();
const problem = ref<string>();
const cycle = computed(() =>
  session.progress?.activity === 'running' ? session.progress.cycle : session.view!.cycle,
);
const last = computed(() => session.info?.lastCycle);
/** Where the slider is while it is dragged. */
const dragged = ref<number>();

async function goTo(wanted: number): Promise<void> {
  if (session.progress) await session.pause();
  await session.move({ to: 'cycle', cycle: Math.max(0, Math.min(wanted, MAX_CYCLES)) });
  dragged.value = undefined;
}

function submit(text: string): Promise<void> {
  const plain = text.replace(/[, _]/g, '');
  const number = Number(plain);
  if (plain === '' || !Number.isInteger(number))
    throw new InputError(
      `"${text}" is no cycle. Write a whole number, or +100 or -100 to go that far.`,
    );
  return goTo(/^[+-]/.test(plain) ? cycle.value + number : number);
}

const valueOf = ({ target }: Event): number => (target as HTMLInputElement).valueAsNumber;

watch(problem, (message) => message && showError(message));
useCommands({ 'debug.goTo': () => field.value!.focus() });
</script>

<template>
  <div class="row cycle">
    <input
      v-if="last"
      type="range"
      aria-label="Place in the run"
      :max="last"
      :value="dragged ?? cycle"
      @input="dragged = valueOf($event)"
      @change="goTo(valueOf($event))"
    />
    <span class="faint">Cycle</span>
    <EntryField
      ref="field"
      v-model:problem="problem"
      class="field"
      label="Cycle"
      :value="fullNumber(dragged ?? cycle)"
      :submit="submit"
    />
    <span v-if="last !== undefined" class="faint">of {{ fullNumber(last) }}</span>
  </div>
</template>

<style scoped>
.cycle {
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}

[type='range'] {
  width: 220px;
  accent-color: var(--accent);
}

.field {
  width: 124px;
}

.field :deep(input) {
  font-size: 13px;
  font-weight: 600;
  text-align: right;
}
</style>
