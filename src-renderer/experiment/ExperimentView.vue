<script setup lang="ts">
import { ChartColumn, Play } from '@lucide/vue';
import { NAlert, NButton, NProgress, NRadioButton, NRadioGroup } from 'naive-ui';
import { computed, ref } from 'vue';
import { groupBy } from '@core/common/collections';
import { plural } from '@core/common/text';
import type { DocumentOf } from '@core/lab/documents/documents';
import type { Experiment } from '@core/lab/documents/experiment';
import { formatDuration, isPending, succeeded } from '@core/lab/runs';
import { TABLE_FORMAT_NAMES } from '@core/workbench/api';
import { describePreview } from '@core/workbench/sweep-text';
import { useCommands } from '../commands/commands';
import { addChart } from '../commands/new-documents';
import RunsTable from '../run/RunsTable.vue';
import { call } from '../service/api';
import { useLive } from '../stores/live';
import { useProject } from '../stores/project';
import { useRuns } from '../stores/runs';
import DocumentHeader from '../widgets/DocumentHeader.vue';
import ExportMenu from '../widgets/ExportMenu.vue';
import ExperimentDesign from './ExperimentDesign.vue';
import SlurmPanel from './SlurmPanel.vue';

const props = defineProps<{ document: DocumentOf<'experiment'> }>();
const { id } = props.document;
const project = useProject();
const runs = useRuns();
const tab = computed({
  get: () => project.view.page.tab ?? 'design',
  set: (value) => (project.view.page.tab = value),
});
const starting = ref(false);
const { value: preview, error } = useLive(() => call('experiment.preview', { id }));
const { value: runIds } = useLive(() => call('experiment.runs', { id }));

const own = computed(() => (runIds.value ?? []).flatMap((run) => runs.byId.get(run) ?? []));
const pending = computed(() => own.value.filter(({ status }) => isPending(status)));
const stopped = computed(() =>
  own.value.filter(({ status }) => status === 'cancelled' || status === 'error'),
);
const tally = computed(() => {
  const groups = groupBy(own.value, (run) =>
    succeeded(run)
      ? 'succeeded'
      : isPending(run.status)
        ? 'to go'
        : /cancelled|exported/.test(run.status)
          ? run.status
          : 'failed',
  );
  return [...groups]
    .sort()
    .map(([name, members]) => `${members.length.toLocaleString('en')} ${name}`)
    .join(' · ');
});
const problems = computed(() =>
  [...groupBy(preview.value?.invalid ?? [], ({ problem }) => problem)].map(([problem, points]) => ({
    problem,
    count: points.length,
    example: Object.entries(points[0].coordinates)
      .map((pair) => pair.join('='))
      .join(', '),
  })),
);
const canStart = computed(
  () =>
    !error.value && preview.value !== undefined && preview.value.invalidCount < preview.value.total,
);

function change(changes: Partial<Experiment>): void {
  project.update(props.document, { body: { ...props.document.body, ...changes } });
}

async function start(): Promise<void> {
  starting.value = true;
  try {
    await project.flush();
    await call('experiment.start', { id });
    tab.value = 'runs';
  } finally {
    starting.value = false;
  }
}

useCommands({ 'run.start': start });
</script>

<template>
  <div class="view">
    <DocumentHeader :document="document">
      <NRadioGroup v-model:value="tab" size="small">
        <NRadioButton value="design">Design</NRadioButton>
        <NRadioButton value="runs">Runs ({{ own.length.toLocaleString('en') }})</NRadioButton>
      </NRadioGroup>
      <NButton size="small" :disabled="own.length === 0" @click="addChart(document)"
        ><template #icon><ChartColumn /></template>Chart it</NButton
      >
    </DocumentHeader>
    <div v-if="tab === 'design'" class="view-body">
      <ExperimentDesign :experiment="document.body" @change="change" />
      <aside class="side-panel column" aria-label="Plan">
        <h2>Plan</h2>
        <p v-if="error" class="error" role="alert">{{ error }}</p>
        <p v-else-if="preview">{{ describePreview(preview) }}</p>
        <NButton type="primary" :disabled="!canStart" :loading="starting" @click="start">
          <template #icon><Play fill="currentColor" /></template>
          {{ !error && preview?.toRun ? `Start ${plural(preview.toRun, 'run')}` : 'Start' }}
        </NButton>
        <p v-if="preview?.outdated && !error" class="small warning">
          This, or the simulator, has changed since it was started. Charts show the earlier runs
          until you start it again.
        </p>
        <div
          v-for="{ problem, count, example } in error ? [] : problems.slice(0, 20)"
          :key="problem"
          class="small"
        >
          <p class="error" style="white-space: pre-line">{{ problem }}</p>
          <p class="faint">{{ example }}{{ count > 1 ? `, and ${count - 1} more` : '' }}</p>
        </div>
        <span style="flex: 1" />
        <SlurmPanel :document="document" :can-export="canStart" />
      </aside>
    </div>
    <template v-else>
      <section class="row progress" aria-label="Progress">
        <span role="status">{{ tally || 'Not started yet.' }}</span>
        <template v-if="pending.length > 0">
          <NProgress
            class="grow"
            :percentage="100 * (1 - pending.length / own.length)"
            :show-indicator="false"
          />
          <span class="faint">{{
            runs.queue.paused
              ? 'Paused'
              : runs.queue.secondsLeft === null
                ? ''
                : `About ${formatDuration(runs.queue.secondsLeft)} left`
          }}</span>
          <NButton size="small" @click="call('queue.pause', { paused: !runs.queue.paused })">{{
            runs.queue.paused ? 'Resume' : 'Pause'
          }}</NButton>
          <NButton size="small" @click="call('run.cancel', { ids: pending.map((run) => run.id) })"
            >Cancel</NButton
          >
        </template>
        <NButton
          v-else-if="stopped.length > 0"
          size="small"
          @click="call('run.retry', { ids: stopped.map((run) => run.id) })"
          >Retry {{ plural(stopped.length, 'run') }}</NButton
        >
      </section>
      <NAlert v-if="preview?.invalidCount && !error" type="warning" :bordered="false">
        {{ plural(preview.invalidCount, 'point') }} of this experiment cannot be run. The Design tab
        says why.
      </NAlert>
      <RunsTable v-slot="{ ids }" :runs="own">
        <ExportMenu
          :name="document.name"
          :formats="TABLE_FORMAT_NAMES"
          :disabled="ids.length === 0"
          :produce="
            (format) =>
              call('export.runs', {
                experiment: id,
                ids: ids.length < own.length ? ids : undefined,
                format,
              })
          "
        />
      </RunsTable>
    </template>
  </div>
</template>

<style scoped>
.progress {
  flex: none;
  gap: 12px;
  height: 46px;
  padding: 0 16px;
  border-bottom: 1px solid var(--rule);
  font-variant-numeric: tabular-nums;
}
</style>
