<script setup lang="ts">
import { FolderOpen } from '@lucide/vue';
import { NButton, NInput } from 'naive-ui';
import { ref } from 'vue';
import type { DocumentOf } from '@core/lab/documents/documents';
import { describeExport, describeMerge } from '@core/workbench/sweep-text';
import { call, desktop, unwrap } from '../service/api';
import { useProject } from '../stores/project';
import FormField from '../widgets/FormField.vue';
import IconButton from '../widgets/IconButton.vue';

const props = defineProps<{ document: DocumentOf<'experiment'>; canExport: boolean }>();
const project = useProject();
const folder = ref(
  `${project.file.path.replace(/\.corewright$/, '')}-${props.document.name.replace(/[^\p{L}\p{N}]+/gu, '-')}-slurm`,
);
const outcome = ref('');
const busy = ref(false);

async function browse(): Promise<void> {
  folder.value = unwrap(await desktop!.choosePath('folder')) ?? folder.value;
}

async function perform(work: () => Promise<string>): Promise<void> {
  busy.value = true;
  try {
    await project.flush();
    outcome.value = await work();
  } finally {
    busy.value = false;
  }
}

const exportBatch = async (): Promise<string> =>
  describeExport(
    await call('experiment.exportBatch', { id: props.document.id, folder: folder.value }),
    folder.value,
  );
const merge = async (): Promise<string> =>
  describeMerge(await call('experiment.mergeBatch', { folder: folder.value }));
</script>

<template>
  <FormField
    label="On a Slurm cluster"
    help="Export the unfinished points to this folder, run its submit.sh on the cluster, bring it back, and merge."
  >
    <div class="row" style="gap: 2px">
      <NInput v-model:value="folder" size="small" placeholder="Folder" :title="folder" />
      <IconButton v-if="desktop" label="Choose a folder" :icon="FolderOpen" @click="browse" />
    </div>
  </FormField>
  <div class="row">
    <NButton
      class="grow"
      size="small"
      :disabled="!canExport || busy || !folder"
      @click="perform(exportBatch)"
      >Export job array</NButton
    >
    <NButton class="grow" size="small" :disabled="busy || !folder" @click="perform(merge)"
      >Merge results</NButton
    >
  </div>
  <p v-if="outcome" class="small" role="status" style="overflow-wrap: anywhere">{{ outcome }}</p>
</template>
