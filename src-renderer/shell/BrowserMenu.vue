<script setup lang="ts">
import { NButton, type DropdownOption } from 'naive-ui';
import { h } from 'vue';
import { MENUS, OPEN_RECENT, type Command, type Menu } from '@core/workbench/commands';
import { runCommand, shortcutLabel } from '../commands/commands';
import { useProject } from '../stores/project';
import DropMenu from '../widgets/DropMenu.vue';

const project = useProject();

function item({ id, label, shortcut }: Command): DropdownOption[] {
  const keys = h(
    'span',
    { class: 'faint small', style: 'margin-left: 24px' },
    shortcutLabel(shortcut ?? ''),
  );
  const own = {
    key: id,
    label: () => h('span', { class: 'row' }, [h('span', { style: 'flex: 1' }, label), keys]),
  };
  if (id !== 'project.open' || project.file.recent.length === 0) return [own];
  const children = project.file.recent.map((path) => ({ key: OPEN_RECENT + path, label: path }));
  return [own, { key: 'recent', label: 'Open Recent', children }];
}

function optionsOf({ groups }: Menu): DropdownOption[] {
  return groups
    .flatMap((group, index) => [{ type: 'divider', key: index }, ...group.flatMap(item)])
    .slice(1);
}
</script>

<template>
  <nav aria-label="Menus">
    <DropMenu
      v-for="menu in MENUS"
      :key="menu.label"
      placement="bottom-start"
      :options="optionsOf(menu)"
      @select="runCommand"
    >
      <NButton quaternary size="small" :aria-label="`${menu.label} menu`" @mousedown.prevent>{{
        menu.label
      }}</NButton>
    </DropMenu>
  </nav>
</template>
