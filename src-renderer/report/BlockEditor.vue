<script setup lang="ts">
import { ArrowDown, ArrowUp, X } from '@lucide/vue';
import { NInput, NSelect } from 'naive-ui';
import { BLOCK_KINDS, type ReportBlock } from '@core/lab/documents/report';
import { useProject } from '../stores/project';
import TimelineBlock from '../timeline/TimelineBlock.vue';
import IconButton from '../widgets/IconButton.vue';
import { documentOptions, replaced } from '../widgets/options';

const block = defineModel<ReportBlock>({ required: true });
defineEmits<{ move: [by: number]; remove: [] }>();
const project = useProject();

function changeNote(index: number, note: string): void {
  if (block.value.type !== 'claims') return;
  const { claims } = block.value;
  block.value = { type: 'claims', claims: replaced(claims, index, { ...claims[index], note }) };
}
</script>

<template>
  <div class="block" role="group" :aria-label="BLOCK_KINDS[block.type].title">
    <div class="row" style="gap: 0">
      <span class="grow eyebrow">{{ BLOCK_KINDS[block.type].title }}</span>
      <IconButton size="tiny" label="Move up" :icon="ArrowUp" @click="$emit('move', -1)" />
      <IconButton size="tiny" label="Move down" :icon="ArrowDown" @click="$emit('move', 1)" />
      <IconButton size="tiny" label="Remove from the report" :icon="X" @click="$emit('remove')" />
    </div>
    <NInput
      v-if="'text' in block"
      size="small"
      :type="block.type === 'text' ? 'textarea' : 'text'"
      :autosize="block.type === 'text' && { minRows: 3, maxRows: 10 }"
      :placeholder="block.type === 'text' ? 'An empty line starts a new paragraph.' : ''"
      :value="block.text"
      @update:value="block = { ...block, text: $event }"
    />
    <NSelect
      v-else-if="'document' in block"
      size="small"
      :options="documentOptions(project.all(BLOCK_KINDS[block.type].source))"
      :fallback-option="(value) => ({ value, label: 'Deleted' })"
      :value="block.document"
      @update:value="block = { ...block, document: $event }"
    />
    <TimelineBlock
      v-else-if="block.type === 'timeline'"
      :model-value="block"
      @update:model-value="block = { ...$event, type: 'timeline' }"
    />
    <details v-else class="small">
      <summary class="faint">Edit the notes</summary>
      <label
        v-for="(claim, index) in block.claims"
        :key="index"
        class="block"
        style="margin-top: 8px"
      >
        {{ claim.claim }}
        <NInput
          size="small"
          type="textarea"
          placeholder=""
          :autosize="{ minRows: 1 }"
          :value="claim.note"
          @update:value="changeNote(index, $event)"
        />
      </label>
    </details>
  </div>
</template>

<style scoped>
.block {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 2px;
}
</style>
