<script setup lang="ts">
import { NButton } from 'naive-ui';
import { computed, onScopeDispose, shallowRef, watch } from 'vue';
import { measuredUse, type MeanUse } from '@core/inspect/recording/use';
import type { RunDetail } from '@core/lab/runs';
import JobProgress from '../timeline/JobProgress.vue';
import UseCanvas from '../timeline/UseCanvas.vue';
import { RunSource } from '../timeline/run-source';

/** A run that took no longer than this is repeated unasked, to measure its use. */
const QUICK_SECONDS = 3;

const { run, live } = defineProps<{ run: RunDetail; live: MeanUse | undefined }>();
const source = RunSource.of(run.id);
const { survey, job, error } = source;
const lastLive = shallowRef(live);

// The last moments of a finished run would be taken for the span that the charts beside it cover.
const use = computed(() => {
  if (survey.value) return measuredUse(survey.value);
  return run.cycles === null ? lastLive.value : undefined;
});

watch(
  () => live,
  () => (lastLive.value = live ?? lastLive.value),
);
watch(
  () => run.hostSeconds,
  (seconds) => seconds !== null && seconds <= QUICK_SECONDS && void source.loadSurvey(),
  { immediate: true },
);
onScopeDispose(() => source.cancel());
</script>

<template>
  <section class="card system" aria-label="System">
    <UseCanvas :system="run.snapshot.system" :use="use" :survey="survey" title="Use" />
    <div v-if="run.cycles !== null && !survey" class="measure">
      <JobProgress
        v-if="job.progress.value !== undefined"
        style="width: 260px"
        label="Measuring"
        :fraction="job.progress.value"
        @cancel="source.cancel()"
      />
      <p v-else-if="error" class="small error">{{ error }}</p>
      <NButton v-else size="small" title="Simulates the run again" @click="source.loadSurvey()">
        Measure {{ run.cycles === run.totalCycles ? 'the whole run' : 'the region of interest' }}
      </NButton>
    </div>
  </section>
</template>

<style scoped>
.system {
  position: relative;
  display: grid;
  min-height: 380px;
  padding: 0;
}

.measure {
  position: absolute;
  right: 16px;
  bottom: 12px;
  max-width: 45%;
}
</style>
