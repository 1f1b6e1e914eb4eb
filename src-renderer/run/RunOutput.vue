<script setup lang="ts">
import { Download } from '@lucide/vue';
import { NButton } from 'naive-ui';
import { computed, ref, watch } from 'vue';
import type { RunDetail } from '@core/lab/runs';
import { saveFile, saveStoredFile } from '../service/files';
import IconButton from '../widgets/IconButton.vue';

const SHOWN_LENGTH = 100_000;

/** `live` is what a run under way has printed so far. */
const props = defineProps<{ run: RunDetail; live?: string }>();
const box = ref<HTMLElement>();
const stdout = computed(() => props.live ?? props.run.stdout);

watch(
  () => props.live,
  () => box.value?.scrollTo(0, box.value.scrollHeight),
  { flush: 'post' },
);
</script>

<template>
  <section class="card column" aria-label="Output">
    <header class="row">
      <h2 class="grow">Output</h2>
      <span v-if="stdout.length > SHOWN_LENGTH" class="faint small"
        >Only the end is shown. Save it to see all.</span
      >
      <NButton
        v-for="file in run.files.slice(0, 50)"
        :key="file.name"
        size="small"
        :title="`Save ${file.name}, which the program wrote`"
        @click="saveStoredFile(file)"
      >
        <template #icon><Download /></template>{{ file.name }}
      </NButton>
      <IconButton
        v-if="run.stdout"
        label="Save the output"
        :icon="Download"
        @click="saveFile(`run-${run.id}.txt`, run.stdout)"
      />
    </header>
    <div ref="box" class="text" tabindex="0">
      <pre v-if="stdout">{{ stdout.slice(-SHOWN_LENGTH) }}</pre>
      <pre v-if="run.stderr" class="warning" title="Standard error">{{
        run.stderr.slice(-SHOWN_LENGTH)
      }}</pre>
      <pre v-if="!stdout && !run.stderr" class="faint">Nothing printed.</pre>
    </div>
  </section>
</template>

<style scoped>
.card {
  gap: 8px;
}

header {
  flex-wrap: wrap;
  min-height: 28px;
}

.text {
  max-height: 220px;
  padding: 8px 12px;
  overflow: auto;
  border-radius: 6px;
  background: var(--page);
}
</style>
