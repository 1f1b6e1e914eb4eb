<script setup lang="ts">
import { Flame } from '@lucide/vue';
import { NButton } from 'naive-ui';
import { computed, onScopeDispose, shallowRef } from 'vue';
import type { DocumentOf } from '@core/lab/documents/documents';
import { hasResult } from '@core/lab/runs';
import { showError } from '../page/feedback';
import { useRuns } from '../stores/runs';
import JobProgress from './JobProgress.vue';
import { showInGutter } from './gutter-profile';
import { RunSource } from './run-source';

const { document } = defineProps<{ document: DocumentOf<'program'> }>();
const runs = useRuns();
const source = shallowRef<RunSource>();
const latest = computed(() =>
  runs.list.find(({ programName, status }) => programName === document.name && hasResult(status)),
);

async function load(): Promise<void> {
  const chosen = (source.value = RunSource.of(latest.value!.id));
  const profile = await chosen.profile();
  source.value = undefined;
  if (profile) showInGutter(document, chosen.detail.value!, profile);
  else if (chosen.error.value) showError(chosen.error.value);
}
onScopeDispose(() => source.value?.cancel());
</script>

<template>
  <JobProgress
    v-if="source"
    style="width: 220px"
    label="Profiling"
    :fraction="source.job.progress.value ?? 0"
    @cancel="source.cancel()"
  />
  <NButton
    v-if="!document.body.elf"
    size="small"
    :disabled="!latest"
    :title="
      latest
        ? `Show the cycles, misses and conflicts of run ${latest.id} beside the lines`
        : 'Run the program first'
    "
    @click="source || load()"
  >
    <template #icon><Flame /></template>Profile
  </NButton>
</template>
