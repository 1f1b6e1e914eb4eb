<script setup lang="ts">
import { FilePlus, PanelRight } from '@lucide/vue';
import { NButton } from 'naive-ui';
import { computed, onScopeDispose } from 'vue';
import { TRACE_FORMATS, type TraceFormat } from '@core/inspect/timeline/requests';
import { showNotice, showWarning } from '../page/feedback';
import { useProject } from '../stores/project';
import { useRuns } from '../stores/runs';
import DropMenu from '../widgets/DropMenu.vue';
import ExportMenu from '../widgets/ExportMenu.vue';
import IconButton from '../widgets/IconButton.vue';
import OptionalSelect from '../widgets/OptionalSelect.vue';
import RunHeader from '../widgets/RunHeader.vue';
import { runOptions } from '../widgets/options';
import JobProgress from './JobProgress.vue';
import RecordingGate from './RecordingGate.vue';
import TimelineBody from './TimelineBody.vue';
import TimelineSystem from './TimelineSystem.vue';
import { Job } from './job';
import { RunSource } from './run-source';
import { showsSystem, Timeline } from './timeline';

const NEW_REPORT = '';

const { ids } = defineProps<{ ids: number[] }>();
const project = useProject();
const runs = useRuns();
const sources = ids.slice(0, 2).map((id) => RunSource.of(id));
const exporting = new Job();
const waiting = computed(() => sources.filter(({ recordings }) => recordings.value.length === 0));
const timeline = computed(() => (waiting.value.length === 0 ? Timeline.of(sources) : undefined));
const others = computed(() => runOptions(runs.list).filter(({ value }) => value !== ids[0]));
const reports = computed(() => [
  ...project.all('report').map(({ id, name }) => ({ key: id, label: name })),
  { key: NEW_REPORT, label: 'A new report' },
]);

for (const source of sources) void source.open();
onScopeDispose(() => [exporting, ...sources].forEach((each) => each.cancel()));

function compareWith(other: number | null): void {
  project.go({ view: 'timeline', runs: other === null ? [ids[0]] : [ids[0], other] });
}

async function produce(format: TraceFormat): Promise<string | undefined> {
  const file = await exporting.run('trace.export', { timeline: timeline.value!.choice, format });
  file?.warnings.forEach(showWarning);
  return file?.base64;
}

async function addToReport(id: string): Promise<void> {
  const report =
    project.find('report', id) ??
    (await project.add('report', 'Report', { authors: '', blocks: [] }));
  const blocks = [...report.body.blocks, { type: 'timeline' as const, ...timeline.value!.choice }];
  project.update(report, { body: { ...report.body, blocks } });
  showNotice(`This view has been added to ${report.name}.`);
}
</script>

<template>
  <div class="view">
    <RunHeader :id="ids[0]">
      <JobProgress
        v-if="exporting.progress.value !== undefined"
        style="width: 200px"
        label="Exporting"
        :fraction="exporting.progress.value"
        @cancel="exporting.cancel()"
      />
      <OptionalSelect
        v-else
        size="small"
        style="width: 200px"
        role="group"
        aria-label="Compare with"
        placeholder="Compare with…"
        filterable
        :consistent-menu-width="false"
        :options="others"
        :value="ids[1] ?? null"
        @update:value="compareWith"
      />
      <DropMenu :options="reports" :disabled="!timeline" @select="addToReport">
        <NButton size="small" :disabled="!timeline">
          <template #icon><FilePlus /></template>Add to report
        </NButton>
      </DropMenu>
      <ExportMenu
        :name="`Run ${ids.join(' and ')} timeline`"
        :formats="TRACE_FORMATS"
        :labels="{ json: 'Trace for Perfetto' }"
        :disabled="!timeline"
        :produce="produce"
      />
      <IconButton
        label="Show the system"
        :icon="PanelRight"
        :type="showsSystem ? 'primary' : 'default'"
        :aria-pressed="showsSystem"
        @click="showsSystem = !showsSystem"
      />
    </RunHeader>
    <div v-if="timeline" class="view-body">
      <TimelineBody :timeline="timeline" />
      <TimelineSystem v-if="showsSystem" :key="timeline.source.id" :timeline="timeline" />
    </div>
    <div v-else class="sheet">
      <RecordingGate
        v-for="source in waiting"
        :key="source.id"
        :source="source"
        @record="source.open($event)"
      />
    </div>
  </div>
</template>
