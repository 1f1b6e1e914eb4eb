<script setup lang="ts">
import { NButton, NCheckbox, NInput, NInputNumber } from 'naive-ui';
import { ref, shallowRef } from 'vue';
import { messageOf } from '@core/common/errors';
import type { Program, SourceFile } from '@core/common/program';
import { MAX_THREADS } from '@core/mechanisms/sprcp/isa';
import { MAX_UNROLL } from '@core/mechanisms/sprcp/split/options';
import type { Split } from '@core/mechanisms/sprcp/split/split';
import { confirm } from '../page/feedback';
import { call } from '../service/api';
import DialogBox from '../widgets/DialogBox.vue';
import FormField from '../widgets/FormField.vue';

const props = defineProps<{ program: Program; file: SourceFile }>();
const emit = defineEmits<{ close: []; split: [files: SourceFile[]] }>();
const name = ref('');
const unroll = ref<number | null>(1);
const threads = ref<number | null>(1);
const doubleBuffer = ref(true);
const refusal = ref<string>();
const result = shallowRef<Split>();

async function mayReplace(files: readonly SourceFile[]): Promise<boolean> {
  const names = files
    .map((file) => file.name)
    .filter((each) => props.program.files.some((file) => file.name === each));
  return (
    names.length === 0 ||
    confirm(`Replace ${names.join(', ')}?`, 'Changes that you made to them are lost.', 'Replace')
  );
}

async function submit(): Promise<void> {
  const { files, flags } = props.program;
  refusal.value = undefined;
  try {
    const split = await call('program.split', {
      files,
      flags,
      file: props.file.name,
      function: name.value.trim(),
      options: {
        unroll: unroll.value ?? 1,
        threads: threads.value ?? 1,
        doubleBuffer: doubleBuffer.value,
      },
    });
    if (!(await mayReplace(split.files))) return;
    result.value = split;
    emit('split', split.files);
  } catch (error) {
    refusal.value = messageOf(error);
  }
}
</script>

<template>
  <DialogBox title="Split for an SPRCP" :width="560" @close="emit('close')">
    <div v-if="result" class="column">
      <span>
        Include <code>{{ result.files.at(-1)!.name }}</code>, call
        <code>{{ name.trim() }}_load(0)</code> once, and then call
        <code>{{ name.trim() }}_sprcp()</code> in place of <code>{{ name.trim() }}()</code>.
      </span>
      <span v-for="note in result.notes" :key="note" class="faint">{{ note }}</span>
      <NButton type="primary" style="align-self: flex-end" @click="emit('close')">Done</NButton>
    </div>
    <form v-else class="column" @submit.prevent="submit">
      <FormField
        label="Function"
        :help="`A function of ${file.name} whose loops work on its pointer parameters.`"
        :error="refusal"
      >
        <NInput v-model:value="name" class="mono" placeholder="" />
      </FormField>
      <FormField label="Threads" help="Hardware threads that share the iterations.">
        <NInputNumber v-model:value="threads" :min="1" :max="MAX_THREADS" :precision="0" />
      </FormField>
      <FormField label="Unrolling" help="Iterations that each thread takes at a time.">
        <NInputNumber v-model:value="unroll" :min="1" :max="MAX_UNROLL" :precision="0" />
      </FormField>
      <NCheckbox v-model:checked="doubleBuffer">
        Double buffering: load the next iterations while the threads compute
      </NCheckbox>
      <div class="row" style="justify-content: flex-end">
        <NButton @click="emit('close')">Cancel</NButton>
        <NButton type="primary" attr-type="submit" :disabled="!name.trim()">Split</NButton>
      </div>
    </form>
  </DialogBox>
</template>
