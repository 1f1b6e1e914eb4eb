<script setup lang="ts">
import { NAlert, NButton } from 'naive-ui';
import { computed, ref } from 'vue';
import type { Span } from '@core/inspect/recording/recording';
import CycleInput from './CycleInput.vue';
import JobProgress from './JobProgress.vue';
import type { RunSource } from './run-source';

const { source, usual = 'the whole run' } = defineProps<{
  source: RunSource;
  /** What is recorded if no cycles are given. */
  usual?: string;
}>();
const emit = defineEmits<{ record: [part?: Span] }>();
const [from, to] = [ref<number>(), ref<number>()];
const totalCycles = computed(() => source.survey.value?.totalCycles);

function record(): void {
  const isWhole = from.value === undefined && to.value === undefined;
  emit(
    'record',
    isWhole ? undefined : { from: from.value ?? 0, to: to.value ?? totalCycles.value! },
  );
}
</script>

<template>
  <section class="card column gate" :aria-label="`Recording of run ${source.id}`">
    <template v-if="source.job.progress.value !== undefined">
      <JobProgress
        :label="`${totalCycles === undefined ? 'Repeating' : 'Recording'} run ${source.id}`"
        :fraction="source.job.progress.value"
        @cancel="source.cancel()"
      />
      <p class="faint small">
        The run is simulated again, and watched. To record only a part of it, cancel.
      </p>
    </template>
    <template v-else>
      <NAlert v-if="source.error.value" type="error">{{ source.error.value }}</NAlert>
      <p v-if="totalCycles !== undefined" class="faint small">
        Give the cycles to record, or leave them out for {{ usual }}.
      </p>
      <form class="row" @submit.prevent="record">
        <template v-if="totalCycles !== undefined">
          <CycleInput v-model="from" label="From cycle 0" :max="totalCycles - 1" />
          <CycleInput
            v-model="to"
            :label="`To cycle ${totalCycles.toLocaleString('en')}`"
            :max="totalCycles"
          />
        </template>
        <NButton size="small" type="primary" attr-type="submit">Record run {{ source.id }}</NButton>
      </form>
    </template>
  </section>
</template>

<style scoped>
.gate {
  align-self: center;
  width: min(560px, 100%);
}
</style>
