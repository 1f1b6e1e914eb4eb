<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed } from 'vue';
import { describeSpan } from '@core/inspect/recording/recording';
import type { DocumentOf } from '@core/lab/documents/documents';
import { useProject } from '../stores/project';
import IconButton from '../widgets/IconButton.vue';
import { clearGutter, gutterProfileOf } from './gutter-profile';
import { COST_COLUMNS } from './profile-gutter';

const { document } = defineProps<{ document: DocumentOf<'program'> }>();
const project = useProject();
const shown = computed(() => gutterProfileOf(document));

const hasChanged = computed(() => {
  const [then, now] = [shown.value!.run.snapshot.program, document.body];
  return JSON.stringify([then.files, then.flags]) !== JSON.stringify([now.files, now.flags]);
});
</script>

<template>
  <div v-if="shown" class="row bar small" role="group" aria-label="Profile">
    <div class="columns faint" :style="{ gridTemplateColumns: COST_COLUMNS }">
      <span>Cycles</span><span>Misses</span><span>Conflicts</span>
    </div>
    <button class="plain link" @click="project.go({ view: 'profile', runs: [shown.run.id] })">
      Profile of run {{ shown.run.id }}
    </button>
    <span class="clip faint">Cycles {{ describeSpan(shown.profile) }}</span>
    <span class="grow clip warning">{{
      hasChanged ? 'The source has changed since this run. Edited lines show nothing.' : ''
    }}</span>
    <IconButton size="tiny" label="Hide the profile" :icon="X" @click="clearGutter(document)" />
  </div>
</template>

<style scoped>
.bar {
  flex: none;
  gap: 12px;
  height: 26px;
  padding-right: 10px;
  border-bottom: 1px solid var(--rule);
  background: var(--panel);
}

.columns {
  display: grid;
  font-size: 11px;
  text-align: right;
}

.columns span {
  padding-right: 6px;
}

.link {
  color: var(--accent);
}
</style>
