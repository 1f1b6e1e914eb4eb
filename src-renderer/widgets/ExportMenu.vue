<script setup lang="ts" generic="Format extends string">
import { Download } from '@lucide/vue';
import { NButton } from 'naive-ui';
import { ref } from 'vue';
import { fromBase64, saveFile } from '../service/files';
import { useProject } from '../stores/project';
import DropMenu from './DropMenu.vue';

const NAMES: Readonly<Record<string, string>> = {
  svg: 'SVG picture',
  png: 'PNG picture',
  pdf: 'PDF',
  csv: 'CSV data',
  json: 'JSON data',
  tex: 'LaTeX table',
  html: 'HTML page',
  md: 'Markdown',
};

const props = defineProps<{
  /** The file's name, without its extension. */
  name: string;
  formats: readonly Format[];
  /** For formats whose usual name says too little. */
  labels?: Partial<Record<Format, string>>;
  /** Gives the file in Base64, or nothing if the user has cancelled. */
  produce: (format: Format) => Promise<string | undefined>;
  disabled?: boolean;
  compact?: boolean;
}>();
const busy = ref(false);

async function save(format: Format): Promise<void> {
  busy.value = true;
  try {
    await useProject().flush();
    const file = await props.produce(format);
    if (file !== undefined) await saveFile(`${props.name}.${format}`, fromBase64(file));
  } finally {
    busy.value = false;
  }
}
</script>

<template>
  <DropMenu
    placement="bottom-end"
    :disabled="disabled"
    :options="formats.map((key) => ({ key, label: labels?.[key] ?? NAMES[key] }))"
    @select="save"
  >
    <NButton
      size="small"
      aria-label="Export"
      :quaternary="compact"
      :loading="busy"
      :disabled="disabled"
    >
      <template #icon><Download /></template>
      <template v-if="!compact" #default>Export</template>
    </NButton>
  </DropMenu>
</template>
