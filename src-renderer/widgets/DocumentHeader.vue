<script setup lang="ts">
import { Copy, Trash2 } from '@lucide/vue';
import { NDivider } from 'naive-ui';
import { InputError } from '@core/common/errors';
import type { ProjectDocument } from '@core/lab/documents/documents';
import { listUsers, usersOf } from '@core/workbench/dependents';
import { confirm } from '../page/feedback';
import { useProject } from '../stores/project';
import IconButton from './IconButton.vue';
import UndoButtons from './UndoButtons.vue';

const props = defineProps<{ document: ProjectDocument }>();
const project = useProject();

function rename(event: Event): void {
  const input = event.target as HTMLInputElement;
  const { document } = props;
  const name = input.value.trim();
  input.value = document.name;
  if (name === '' || name === document.name) return;
  if (project.all(document.kind).some((other) => other.name === name))
    throw new InputError(`Another ${document.kind} is named ${name}.`);
  project.update(document, { name });
}

async function duplicate(): Promise<void> {
  const { kind, name, body } = props.document;
  project.show(await project.add(kind, name, body));
}

async function remove(): Promise<void> {
  const { id, kind, name } = props.document;
  const users = usersOf(id, project.documents);
  const consequences = [
    users.length > 0 ? `It is used by ${listUsers(users)}.` : 'No other document uses it.',
    'Undo brings it back while the project is open.',
    ...(kind === 'chart' || kind === 'report' ? [] : ['No run is deleted.']),
  ];
  if (await confirm(`Delete the ${kind} “${name}”?`, consequences.join(' '), 'Delete'))
    await project.remove(id);
}
</script>

<template>
  <header class="view-header">
    <input
      class="name grow"
      maxlength="190"
      spellcheck="false"
      :aria-label="`Name of the ${document.kind}`"
      :value="document.name"
      @change="rename"
    />
    <UndoButtons />
    <NDivider vertical />
    <slot />
    <IconButton :label="`Duplicate ${document.kind}`" :icon="Copy" @click="duplicate" />
    <IconButton :label="`Delete ${document.kind}`" :icon="Trash2" @click="remove" />
  </header>
</template>

<style scoped>
.name {
  margin-left: -7px;
  padding: 3px 6px;
  border: 1px solid transparent;
  border-radius: 6px;
  background: none;
  color: inherit;
  font: 600 15px var(--sans);
  text-overflow: ellipsis;
}

.name:hover {
  border-color: var(--rule);
}
</style>
