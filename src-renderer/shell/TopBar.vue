<script setup lang="ts">
import { Moon, Play, Settings2, Sun } from '@lucide/vue';
import { NButton, NPopover, NSelect, type SelectOption } from 'naive-ui';
import type { NumberParameter } from '@core/engine/parameters';
import { DEFAULT_MAX_CYCLES, MAX_CYCLES, MAX_SEED } from '@core/system/simulation';
import logo from '../../resources/icons/icon.svg';
import { desktop } from '../service/api';
import { useProject } from '../stores/project';
import { useRuns } from '../stores/runs';
import { useSession } from '../stores/session';
import IconButton from '../widgets/IconButton.vue';
import ParameterField from '../widgets/ParameterField.vue';
import BrowserMenu from './BrowserMenu.vue';
import { shortcutLabel } from './commands';
import { isDark } from './theme';

const project = useProject();
const runs = useRuns();
const session = useSession();

const OPTIONS: Record<'seed' | 'maxCycles', NumberParameter> = {
  seed: {
    type: 'integer',
    label: 'Seed',
    default: 0,
    min: 0,
    max: MAX_SEED,
    help: 'Above 0, perturbs memory latency slightly.',
  },
  maxCycles: {
    type: 'integer',
    label: 'Cycle limit',
    default: DEFAULT_MAX_CYCLES,
    min: 1,
    max: MAX_CYCLES,
    help: 'A run that gets this far is stopped.',
  },
};

function choices(kind: 'system' | 'program'): SelectOption[] {
  return project.all(kind).map(({ id, name }) => ({ value: id, label: name }));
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
        :options="choices(kind)"
        :disabled="!project[kind]"
        :consistent-menu-width="false"
        @update:value="project.view[kind] = $event"
      />
    </template>
    <NPopover trigger="click" placement="bottom-end" :width="300">
      <template #trigger><IconButton label="Run options" :icon="Settings2" /></template>
      <div class="column">
        <ParameterField
          v-for="(parameter, name) in OPTIONS"
          :key="name"
          :parameter="parameter"
          :value="project.view[name]"
          @change="project.view[name] = Number($event)"
        />
      </div>
    </NPopover>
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
