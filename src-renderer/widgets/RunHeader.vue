<script setup lang="ts">
import { computed } from 'vue';
import { hasResult } from '@core/lab/runs';
import { useProject } from '../stores/project';
import { useRuns } from '../stores/runs';
import StatusMark from './StatusMark.vue';

const PAGES = { run: 'Summary', timeline: 'Timeline', profile: 'Profile' };

const { id } = defineProps<{ id: number }>();
const project = useProject();
const runs = useRuns();
const run = computed(() => runs.byId.get(id));
</script>

<template>
  <header class="view-header">
    <h1>Run {{ id }}</h1>
    <StatusMark v-if="run" :run="run" role="status" />
    <nav class="pages" aria-label="Pages of the run">
      <button
        v-for="(title, view) in PAGES"
        :key="view"
        class="plain"
        :disabled="view !== 'run' && !hasResult(run?.status)"
        :aria-current="project.view.page.view === view ? 'page' : undefined"
        @click="project.go({ view, runs: [id] })"
      >
        {{ title }}
      </button>
    </nav>
    <span class="grow clip faint">
      <template v-if="run">
        {{ run.programName }} <span class="mono">{{ run.arguments }}</span> on {{ run.systemName
        }}{{ run.label && ` · ${run.label}` }} · seed {{ run.seed }}
      </template>
    </span>
    <slot />
  </header>
</template>

<style scoped>
.view-header {
  gap: 10px;
  white-space: nowrap;
}

.pages {
  display: flex;
  padding: 2px;
  border-radius: 8px;
  background: var(--sunken);
}

.pages button {
  padding: 2px 10px;
  border-radius: 6px;
  color: var(--faint);
}

.pages button:disabled {
  cursor: default;
  opacity: 0.5;
}

.pages [aria-current] {
  background: var(--panel);
  box-shadow: var(--shadow);
  color: var(--text);
}
</style>
