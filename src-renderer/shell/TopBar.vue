<script setup lang="ts">
import { Bug, Keyboard, Moon, Play, Settings2, Sun } from '@lucide/vue';
import { NButton, NPopover, NSelect } from 'naive-ui';
import { ref } from 'vue';
import { RUN_OPTIONS } from '@core/lab/runs';
import logo from '../../resources/icons/icon.svg';
import { runCommand, shortcutLabel } from '../commands/commands';
import { focusInto } from '../page/focus';
import { isDark } from '../page/theme';
import { desktop } from '../service/api';
import { useProject } from '../stores/project';
import { useRuns } from '../stores/runs';
import { useSession } from '../stores/session';
import IconButton from '../widgets/IconButton.vue';
import ParameterField from '../widgets/ParameterField.vue';
import { documentOptions } from '../widgets/options';
import BrowserMenu from './BrowserMenu.vue';

const project = useProject();
const runs = useRuns();
const session = useSession();
const showsOptions = ref(false);

function closeOptions({ currentTarget }: KeyboardEvent): void {
  focusInto(currentTarget as Element);
  showsOptions.value = false;
}

function onOptionsLeft({ currentTarget, relatedTarget }: FocusEvent): void {
  if (relatedTarget && !(currentTarget as Element).contains(relatedTarget as Node))
    showsOptions.value = false;
}
</script>

<template>
  <header class="top row">
    <img :src="logo" alt="" width="24" height="24" />
    <strong>Corewright</strong>
    <BrowserMenu v-if="!desktop" />
    <span class="grow clip faint" :title="project.file.path">{{ project.file.name }}</span>
    <template v-for="kind in ['program', 'system'] as const" :key="kind">
      <span v-if="kind === 'system'" class="faint">on</span>
      <NSelect
        class="choice"
        :aria-label="`The ${kind} to run`"
        :placeholder="`No ${kind} yet`"
        :value="project[kind]?.id ?? null"
        :options="documentOptions(project.all(kind))"
        :disabled="!project[kind]"
        :consistent-menu-width="false"
        @update:value="project.view[kind] = $event"
      />
    </template>
    <div @keydown.esc="closeOptions" @focusout="onOptionsLeft">
      <NPopover
        v-model:show="showsOptions"
        :to="false"
        :z-index="50"
        trigger="click"
        placement="bottom-end"
        :width="300"
      >
        <template #trigger><IconButton label="Run options" :icon="Settings2" /></template>
        <div class="column">
          <ParameterField
            v-for="(parameter, name) in RUN_OPTIONS"
            :key="name"
            :parameter="parameter"
            :value="project.view[name]"
            @change="project.view[name] = Number($event)"
          />
        </div>
      </NPopover>
    </div>
    <NButton
      type="primary"
      :title="shortcutLabel('CmdOrCtrl+Enter')"
      :disabled="!project.system || !project.program"
      @click="runs.start"
    >
      <template #icon><Play fill="currentColor" /></template>
      Run
    </NButton>
    <IconButton
      :label="`Debug (${shortcutLabel('CmdOrCtrl+Shift+Enter')})`"
      :icon="Bug"
      :disabled="!project.system || !project.program"
      @click="runCommand('debug.start')"
    />
    <IconButton
      label="Keyboard shortcuts (F1)"
      :icon="Keyboard"
      @click="runCommand('help.shortcuts')"
    />
    <IconButton
      :label="isDark ? 'Light theme' : 'Dark theme'"
      :icon="isDark ? Sun : Moon"
      @click="session.setTheme(isDark ? 'light' : 'dark')"
    />
  </header>
</template>

<style scoped>
.top {
  padding: 0 12px 0 14px;
  border-bottom: 1px solid var(--rule);
  background: var(--panel);
}

strong {
  margin-right: 8px;
  font-size: 14px;
  font-weight: 650;
  letter-spacing: -0.01em;
}

.choice {
  width: 184px;
}
</style>
