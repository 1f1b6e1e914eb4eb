<script setup lang="ts">
import { FolderOpen } from '@lucide/vue';
import { NAlert, NButton, NInput, NSelect } from 'naive-ui';
import { computed, ref, shallowRef, watch } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import { InputError } from '@core/common/errors';
import type { DocumentOf } from '@core/lab/documents/documents';
import { designOf } from '@core/mechanisms/network/verilog/design';
import {
  describeHdl,
  HDL_COMMANDS,
  STACK_SIZE,
  type HdlSummary,
} from '@core/mechanisms/network/verilog/request';
import { call, desktop, unwrap } from '../service/api';
import { useProject } from '../stores/project';
import DialogBox from '../widgets/DialogBox.vue';
import FormField from '../widgets/FormField.vue';
import IconButton from '../widgets/IconButton.vue';
import ParameterField from '../widgets/ParameterField.vue';
import { documentOptions } from '../widgets/options';

const props = defineProps<{ document: DocumentOf<'system'> }>();
const emit = defineEmits<{ close: [] }>();
const project = useProject();

const NO_PROGRAM = '';
const programs = computed(() => [
  { value: NO_PROGRAM, label: 'None: the PEs exit at once' },
  ...documentOptions(project.all('program')),
]);
const program = ref(NO_PROGRAM);
const stack = ref(STACK_SIZE.default);
const folder = ref(`${project.file.path.replace(/\.corewright$/, '')}-verilog`);
const busy = ref(false);
const summary = shallowRef<HdlSummary>();
const refusal = ref('');

function reasonOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}

/** Why no program or folder would do. */
const obstacle = computed(() => {
  try {
    designOf(CATALOGUE, props.document.body);
    return '';
  } catch (error) {
    return reasonOf(error);
  }
});

function forgetOutcome(): void {
  summary.value = undefined;
  refusal.value = '';
}
watch([program, stack, folder], forgetOutcome);

async function pickFolder(): Promise<void> {
  const picked = unwrap(await desktop!.choosePath('folder'));
  if (picked) folder.value = picked;
}

async function generate(): Promise<void> {
  forgetOutcome();
  busy.value = true;
  try {
    await project.flush();
    summary.value = await call('hdl.export', {
      system: props.document.id,
      program: program.value || undefined,
      stack: stack.value,
      folder: folder.value,
    });
  } catch (error) {
    refusal.value = reasonOf(error);
  } finally {
    busy.value = false;
  }
}
</script>

<template>
  <DialogBox title="Generate Verilog" :width="600" @close="emit('close')">
    <form class="column" @submit.prevent="generate">
      <FormField label="Program" help="Integer C with no library, for the PEs’ memory images.">
        <NSelect v-model:value="program" size="small" :options="programs" :disabled="busy" />
      </FormField>
      <ParameterField
        v-if="program"
        :parameter="STACK_SIZE"
        :value="stack"
        @change="stack = Number($event)"
      />
      <FormField
        label="Folder"
        help="An earlier export is replaced. Your own and edited files never are."
      >
        <div class="row" style="gap: 2px">
          <NInput v-model:value="folder" size="small" placeholder="Folder" :disabled="busy" />
          <IconButton
            v-if="desktop"
            label="Choose a folder"
            :icon="FolderOpen"
            @click="pickFolder"
          />
        </div>
      </FormField>
      <NAlert v-if="obstacle || refusal" type="error" :show-icon="false">
        <p class="refusal">{{ obstacle || refusal }}</p>
      </NAlert>
      <div v-else-if="summary" class="column outcome" role="status">
        <p>{{ describeHdl(summary, folder) }}</p>
        <p class="mono small faint">{{ summary.files.join('  ') }}</p>
        <FormField
          v-for="[purpose, command] in HDL_COMMANDS"
          :key="purpose"
          :label="purpose"
          inline
        >
          <code class="mono small" style="user-select: all">{{ command }}</code>
        </FormField>
      </div>
      <div class="row" style="justify-content: flex-end">
        <NButton @click="emit('close')">Close</NButton>
        <NButton
          type="primary"
          attr-type="submit"
          :loading="busy"
          :disabled="busy || !folder || obstacle !== ''"
          >Generate</NButton
        >
      </div>
    </form>
  </DialogBox>
</template>

<style scoped>
.refusal {
  max-height: 30vh;
  overflow: auto;
  white-space: pre-wrap;
}

.outcome {
  gap: 8px;
  padding-top: 12px;
  border-top: 1px solid var(--rule);
  overflow-wrap: anywhere;
  white-space: pre-wrap;
}
</style>
