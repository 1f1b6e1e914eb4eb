<script setup lang="ts">
import { Redo2, Undo2 } from '@lucide/vue';
import { shortcutLabel } from '../commands/commands';
import { useProject } from '../stores/project';
import IconButton from './IconButton.vue';

const BUTTONS = [
  { direction: 'undo', label: 'Undo', icon: Undo2, keys: 'CmdOrCtrl+Z' },
  { direction: 'redo', label: 'Redo', icon: Redo2, keys: 'CmdOrCtrl+Shift+Z' },
] as const;

const project = useProject();
</script>

<template>
  <IconButton
    v-for="{ direction, label, icon, keys } in BUTTONS"
    :key="direction"
    :label="label"
    :icon="icon"
    :title="`${label} (${shortcutLabel(keys)})`"
    :disabled="!project.canTake(direction)"
    @click="project.take(direction)"
  />
</template>
