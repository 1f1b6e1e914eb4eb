<script setup lang="ts">
import { Bug } from '@lucide/vue';
import { NButton } from 'naive-ui';
import { computed } from 'vue';
import { useRuns } from '../stores/runs';
import { openDebugger } from './opening';

/** Without a cycle, it opens a run where it went wrong, or else at its first line. */
const { run, cycle, core } = defineProps<{ run: number; cycle?: number; core?: number }>();
const runs = useRuns();
const trouble = computed(() => {
  const status = runs.byId.get(run)?.status;
  return cycle === undefined && (status === 'fault' || status === 'deadlock') ? status : undefined;
});
</script>

<template>
  <NButton
    size="small"
    :type="trouble ? 'primary' : 'default'"
    @click="openDebugger({ run, core, cycle: trouble ? 'end' : cycle })"
  >
    <template #icon><Bug /></template>
    <slot>{{ trouble ? `Debug the ${trouble}` : 'Debug' }}</slot>
  </NButton>
</template>
