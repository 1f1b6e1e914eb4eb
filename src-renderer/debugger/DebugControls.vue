<script setup lang="ts">
import { ChevronLeft, ChevronRight, Pause, Play, Rewind, SkipBack, SkipForward } from '@lucide/vue';
import { NButton, NButtonGroup, NSelect } from 'naive-ui';
import { computed } from 'vue';
import { runCommand } from '../commands/commands';
import { commandLabels, STEPS } from './controls';
import { useDebugger } from './store';

const session = useDebugger();
const cores = computed(() =>
  session.info!.cores.map(({ number, name }) => ({ value: number, label: name })),
);

function command(id: string): object {
  return { ...commandLabels(id), size: 'small', onClick: () => runCommand(id) };
}
</script>

<template>
  <div class="controls row" data-pane role="toolbar" aria-label="Steps">
    <NButtonGroup>
      <NButton v-bind="command('debug.toStart')"><SkipBack /></NButton>
      <NButton v-bind="command('debug.run.back')"><Rewind /></NButton>
      <NButton
        v-bind="command('debug.run')"
        class="run"
        type="primary"
        :aria-label="session.progress ? 'Pause' : 'Continue'"
      >
        <template #icon
          ><component :is="session.progress ? Pause : Play" fill="currentColor"
        /></template>
        {{ session.progress ? 'Pause' : 'Continue' }}
      </NButton>
      <NButton v-bind="command('debug.toEnd')"><SkipForward /></NButton>
    </NButtonGroup>
    <NButtonGroup v-for="{ unit, label } in STEPS" :key="unit">
      <NButton v-bind="command(`debug.${unit}.back`)"><ChevronLeft /></NButton>
      <NButton v-bind="command(`debug.${unit}`)">{{ label }}<ChevronRight class="after" /></NButton>
    </NButtonGroup>
    <span class="grow" />
    <NSelect
      v-if="cores.length > 1"
      class="core"
      size="small"
      aria-label="The core to follow"
      :value="session.view?.core"
      :options="cores"
      @update:value="session.chooseCore($event)"
    />
  </div>
</template>

<style scoped>
.controls {
  flex: none;
  gap: 10px;
  height: 40px;
  padding: 0 16px;
  background: var(--panel);
}

.n-button {
  padding: 0 7px;
}

.run {
  width: 96px;
}

.after {
  margin: 0 -2px 0 2px;
}

.core {
  width: 104px;
}
</style>
