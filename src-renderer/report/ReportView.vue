<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { NAlert, NButton, NInput } from 'naive-ui';
import { computed, nextTick, ref } from 'vue';
import type { DocumentOf } from '@core/lab/documents/documents';
import { BLOCK_KINDS, type Report, type ReportBlock } from '@core/lab/documents/report';
import { REPORT_FORMATS } from '@core/workbench/api';
import RunNotices from '../chart/RunNotices.vue';
import { call } from '../service/api';
import { useLive } from '../stores/live';
import { useProject } from '../stores/project';
import { useRuns } from '../stores/runs';
import DocumentHeader from '../widgets/DocumentHeader.vue';
import DropMenu from '../widgets/DropMenu.vue';
import ExportMenu from '../widgets/ExportMenu.vue';
import FormField from '../widgets/FormField.vue';
import { replaced, runOptions } from '../widgets/options';
import BlockEditor from './BlockEditor.vue';
import ReportPage from './ReportPage.vue';

type NewBlock = Exclude<ReportBlock['type'], 'claims'>;

const props = defineProps<{ document: DocumentOf<'report'> }>();
const { id } = props.document;
const project = useProject();
const runs = useRuns();
const panel = ref<HTMLElement>();
const blocks = computed(() => props.document.body.blocks);
const { value: content, error } = useLive(() => call('report.compose', { id }));

const finished = computed(() => runOptions(runs.list));
const additions = computed(() =>
  Object.entries(BLOCK_KINDS)
    .filter(([type]) => type !== 'claims')
    .map(([key, kind]) => ({
      key,
      label: kind.title,
      disabled:
        key === 'timeline'
          ? finished.value.length === 0
          : 'source' in kind && project.all(kind.source).length === 0,
    })),
);

function change(changes: Partial<Report>): void {
  project.update(props.document, { body: { ...props.document.body, ...changes } });
}

function newBlock(type: NewBlock): ReportBlock {
  if (type === 'heading' || type === 'text') return { type, text: '' };
  if (type === 'timeline') return { type, runs: [finished.value[0].value] };
  return { type, document: project.all(BLOCK_KINDS[type].source).at(-1)!.id };
}

function add(type: NewBlock): void {
  change({ blocks: [...blocks.value, newBlock(type)] });
}

async function move(index: number, by: number): Promise<void> {
  const other = blocks.value[index + by];
  if (!other) return;
  change({
    blocks: replaced(replaced(blocks.value, index, other), index + by, blocks.value[index]),
  });
  // The focus follows the block, so that the same key moves it again.
  await nextTick();
  const row = panel.value!.querySelectorAll(':scope > .block')[index + by];
  row.querySelectorAll('button')[by < 0 ? 0 : 1].focus();
}
</script>

<template>
  <div class="view">
    <DocumentHeader :document="document">
      <ExportMenu
        :name="document.name"
        :formats="REPORT_FORMATS"
        :produce="(format) => call('export.report', { id, format })"
      />
    </DocumentHeader>
    <div class="view-body">
      <div class="sheet" tabindex="0" data-pane="first">
        <NAlert v-if="error" type="error">{{ error }}</NAlert>
        <NAlert v-if="runs.queue.running.length + runs.queue.waiting > 0" type="info"
          >Runs are under way. The report fills in as they finish.</NAlert
        >
        <RunNotices :notices="content?.notices ?? []" />
        <ReportPage v-if="content" :content="content" />
      </div>
      <aside ref="panel" class="side-panel column" aria-label="Contents">
        <FormField label="Authors"
          ><NInput
            size="small"
            placeholder=""
            :maxlength="1000"
            :value="document.body.authors"
            @update:value="change({ authors: $event })"
        /></FormField>
        <BlockEditor
          v-for="(block, index) in blocks"
          :key="index"
          :model-value="block"
          @update:model-value="change({ blocks: replaced(blocks, index, $event) })"
          @move="move(index, $event)"
          @remove="change({ blocks: replaced(blocks, index) })"
        />
        <DropMenu :options="additions" @select="add">
          <NButton size="small" dashed
            ><template #icon><Plus /></template>Add to the report</NButton
          >
        </DropMenu>
      </aside>
    </div>
  </div>
</template>
