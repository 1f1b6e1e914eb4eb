<script setup lang="ts">
import { RotateCw } from '@lucide/vue';
import { NAlert, NButton } from 'naive-ui';
import { computed, ref } from 'vue';
import type { Notice } from '@core/lab/experiments/design';
import { call } from '../service/api';
import { useProject } from '../stores/project';

const props = defineProps<{ notices: readonly Notice[] }>();
const project = useProject();
const starting = ref(false);

const starts = computed(() => [
  ...new Map(
    props.notices.flatMap(({ again }) => (again ? [[JSON.stringify(again), again] as const] : [])),
  ).values(),
]);

async function runAgain(): Promise<void> {
  starting.value = true;
  try {
    await project.flush();
    for (const start of starts.value) {
      if ('experiment' in start) await call('experiment.start', { id: start.experiment });
      else await call('run.start', start);
    }
  } finally {
    starting.value = false;
  }
}
</script>

<template>
  <NAlert v-if="notices.length > 0" type="warning" style="flex: none">
    <div class="row" style="gap: 16px; align-items: start">
      <div class="grow column" style="gap: 6px">
        <p v-for="{ text } in notices" :key="text">{{ text }}</p>
      </div>
      <NButton v-if="starts.length > 0" size="small" :loading="starting" @click="runAgain"
        ><template #icon><RotateCw /></template>Run again</NButton
      >
    </div>
  </NAlert>
</template>
