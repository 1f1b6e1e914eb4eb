<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { NButton, NInput } from 'naive-ui';
import { computed, reactive } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import { splitWords } from '@core/common/program';
import type { Variant } from '@core/lab/documents/experiment';
import { formatSettings, parseSettings } from '@core/machine/system/settings';
import { useProject } from '../stores/project';
import CheckedInput from '../widgets/CheckedInput.vue';
import DropMenu from '../widgets/DropMenu.vue';
import IconButton from '../widgets/IconButton.vue';
import { replaced } from '../widgets/options';

const variants = defineModel<Variant[]>({ required: true });
const project = useProject();
const errors = reactive<Record<number, string | undefined>>({});

const sources = computed(() => [
  ...project.all('system').map(({ id, name }) => ({ key: `document:${id}`, label: name })),
  { type: 'divider', key: 'divider' },
  ...CATALOGUE.templates.map(({ name, title }) => ({
    key: `template:${name}`,
    label: `Template ${name}: ${title}`,
  })),
]);

const sourceName = ({ template, document }: Variant): string =>
  template ?? project.find('system', document)?.name ?? 'Deleted system';

function add(key: string): void {
  const [, kind, source] = /^(\w+):(.*)$/s.exec(key)!;
  variants.value = [
    ...variants.value,
    { id: crypto.randomUUID(), [kind]: source, name: '', settings: {}, flags: '' },
  ];
}

function change(index: number, changes: Partial<Variant>): void {
  variants.value = replaced(variants.value, index, { ...variants.value[index], ...changes });
}
</script>

<template>
  <div v-if="variants.length > 0" class="variant faint small">
    <span>System</span><span>Name in charts</span><span>Fixed settings</span
    ><span>Extra compiler flags</span>
  </div>
  <div v-for="(variant, index) in variants" :key="index" class="variant">
    <span class="clip" :title="sourceName(variant)"
      >{{ sourceName(variant) }}
      <span v-if="variant.template" class="faint small">template</span></span
    >
    <NInput
      size="small"
      :placeholder="sourceName(variant)"
      :value="variant.name"
      @update:value="change(index, { name: $event })"
    />
    <CheckedInput
      v-model:error="errors[index]"
      size="small"
      class="mono"
      label="Fixed settings"
      placeholder="such as l1d.ways=2"
      :value="formatSettings(variant.settings)"
      :commit="
        (text) => change(index, { settings: parseSettings(splitWords(text, 'The settings')) })
      "
    />
    <NInput
      size="small"
      class="mono"
      placeholder=""
      :value="variant.flags"
      @update:value="change(index, { flags: $event })"
    />
    <IconButton
      label="Remove this system"
      :icon="X"
      @click="variants = replaced(variants, index)"
    />
    <span v-if="errors[index]" class="small error" style="grid-column: 3 / -1">{{
      errors[index]
    }}</span>
  </div>
  <DropMenu placement="bottom-start" :options="sources" @select="add">
    <NButton size="small" dashed style="align-self: start"
      ><template #icon><Plus /></template>Add a system</NButton
    >
  </DropMenu>
</template>

<style scoped>
.variant {
  display: grid;
  grid-template-columns: minmax(0, 3fr) minmax(0, 3fr) minmax(0, 5fr) minmax(0, 3fr) 28px;
  gap: 2px 8px;
  align-items: center;
  margin-bottom: -4px;
}
</style>
