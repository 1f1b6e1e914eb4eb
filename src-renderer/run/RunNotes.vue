<script setup lang="ts">
import { NDynamicTags, NInput } from 'naive-ui';
import { ref } from 'vue';
import type { RunSummary } from '@core/lab/runs';
import { useProject } from '../stores/project';

const props = defineProps<{ run: RunSummary }>();
const project = useProject();
const note = ref(props.run.note);

function annotate(changes: { tags?: string[]; note?: string }): void {
  project.annotate(props.run.id, changes);
}
</script>

<template>
  <section class="row" aria-label="Tags and note">
    <NInput
      v-model:value="note"
      class="grow"
      size="small"
      placeholder="Write a note on this run"
      :maxlength="10000"
      @update:value="annotate({ note: $event })"
    />
    <span class="faint">Tags</span>
    <NDynamicTags
      round
      type="info"
      :value="run.tags"
      :input-props="{ maxlength: 60 }"
      @update:value="annotate({ tags: [...new Set<string>($event)] })"
    />
  </section>
</template>
