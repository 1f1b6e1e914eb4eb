<script setup lang="ts">
import { NCheckbox } from 'naive-ui';
import { ref, shallowRef, watchEffect } from 'vue';
import { messageOf } from '@core/common/errors';
import type { Program, SourceFile } from '@core/common/program';
import type { Table } from '@core/machine/engine/metrics';
import { call } from '../service/api';
import DataTable from '../widgets/DataTable.vue';
import DialogBox from '../widgets/DialogBox.vue';

const props = defineProps<{ program: Program; file: SourceFile }>();
const emit = defineEmits<{ close: [] }>();
const sequential = ref(false);
const tables = shallowRef<Table[]>([]);
const refusal = ref<string>();

watchEffect(() => {
  const { files, flags } = props.program;
  const mode = sequential.value ? 'sequential' : 'parallel';
  call('program.schedule', { files, flags, file: props.file.name, mode }).then(
    (found) => (tables.value = found),
    (error: unknown) => (refusal.value = messageOf(error)),
  );
});
</script>

<template>
  <DialogBox :title="`Hardware of ${file.name}`" :width="860" @close="emit('close')">
    <div class="column" style="max-height: 70vh; overflow-y: auto">
      <span class="faint">
        With the default units and latencies. A run shows the schedule for its own system.
      </span>
      <NCheckbox v-model:checked="sequential">One operation at a time, in source order</NCheckbox>
      <span v-if="refusal" class="error" role="alert">{{ refusal }}</span>
      <section v-for="(table, index) in tables" :key="index">
        <h3>{{ table.title }}</h3>
        <DataTable :table="table" />
      </section>
    </div>
  </DialogBox>
</template>
