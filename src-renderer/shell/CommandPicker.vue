<script setup lang="ts">
import { MENUS } from '@core/workbench/commands';
import { isOffered, runCommand, shortcutLabel } from '../commands/commands';
import { useProject } from '../stores/project';
import { useSession } from '../stores/session';
import QuickPick, { type Pick } from '../widgets/QuickPick.vue';

const project = useProject();
const session = useSession();

const picks: Pick[] = [
  ...project.documents.map((document) => ({
    label: document.name,
    detail: document.kind,
    take: () => project.show(document),
  })),
  ...MENUS.flatMap(({ groups }) => groups.flat())
    .filter(({ id }) => isOffered(id) && id !== 'help.commands')
    .map(({ id, label, shortcut }) => ({
      label,
      detail: shortcutLabel(shortcut ?? ''),
      take: () => runCommand(id),
    })),
];
</script>

<template>
  <QuickPick
    title="Find a command or a document"
    :picks="picks"
    @close="session.dialog = undefined"
  />
</template>
