<script setup lang="ts">
import { X } from '@lucide/vue';
import { NCheckbox } from 'naive-ui';
import { computed, ref } from 'vue';
import { EVENT_KINDS } from '@core/common/tones';
import { describeBreakpoint } from '@core/inspect/debugger/breakpoints';
import type { SessionInfo } from '@core/inspect/debugger/protocol/answers';
import type { Breakpoint } from '@core/inspect/debugger/protocol/requests';
import IconButton from '../widgets/IconButton.vue';
import EntryField from './EntryField.vue';
import { keyOf, useBreakpoints } from './breakpoints';
import { useDebugger } from './store';

const VERBS = { line: 'at', address: 'at', symbol: 'in', event: 'on', watch: 'watch' };

const { info } = defineProps<{ info: SessionInfo }>();
const session = useDebugger();
const breakpoints = useBreakpoints();
const first = ref<InstanceType<typeof EntryField>>();
const problems = ref<(string | undefined)[]>([]);
const problem = computed(() => problems.value.find(Boolean));

async function add(text: string, watch: boolean): Promise<void> {
  problems.value = [];
  breakpoints.add(await session.parse(text, watch));
}

const nameOf = (core: number | undefined): string =>
  core === undefined
    ? 'any core'
    : (info.cores.find(({ number }) => number === core)?.name ?? `Core ${core}`);

function toggleCore(breakpoint: Breakpoint): void {
  breakpoint.core = breakpoint.core === undefined ? session.view?.core : undefined;
}

defineExpose({ focus: () => first.value!.focus() });
</script>

<template>
  <div class="pane-scroll small stops">
    <EntryField
      ref="first"
      v-model:problem="problems[0]"
      label="Stop at a function, file:line or address"
      :suggestions="info.functions"
      :submit="(text) => add(text, false)"
    />
    <EntryField
      v-model:problem="problems[1]"
      label="Stop when a variable changes"
      :suggestions="info.variables"
      :submit="(text) => add(text, true)"
    />
    <p v-if="problem" class="error" role="alert">{{ problem }}</p>
    <div class="events" role="group" aria-label="Stop on an event">
      <span class="faint">Stop on</span>
      <button
        v-for="event in EVENT_KINDS"
        :key="event"
        class="plain chip"
        :aria-pressed="breakpoints.find({ kind: 'event', event }) !== undefined"
        @click="breakpoints.toggle({ kind: 'event', event })"
      >
        {{ event }}
      </button>
    </div>
    <ul aria-label="Breakpoints and watchpoints">
      <li v-for="listed in breakpoints.list" :key="keyOf(listed.breakpoint)" class="row">
        <NCheckbox v-model:checked="listed.enabled" class="grow" size="small">
          <span class="faint">{{ VERBS[listed.breakpoint.kind] }}</span>
          <span class="mono name">{{ describeBreakpoint(listed.breakpoint) }}</span>
        </NCheckbox>
        <button
          v-if="info.cores.length > 1"
          class="plain chip"
          title="Switch between any core and the chosen one"
          @click="toggleCore(listed.breakpoint)"
        >
          {{ nameOf(listed.breakpoint.core) }}
        </button>
        <IconButton
          :label="`Remove ${describeBreakpoint(listed.breakpoint)}`"
          :icon="X"
          size="tiny"
          @click="breakpoints.remove(listed.breakpoint)"
        />
      </li>
    </ul>
    <p v-if="breakpoints.list.length === 0" class="faint">
      A click beside a line sets a breakpoint there.
    </p>
  </div>
</template>

<style scoped>
.stops {
  display: flex;
  flex-direction: column;
  gap: 6px;
  padding: 8px 10px;
}

.events {
  display: flex;
  flex-wrap: wrap;
  gap: 4px;
  align-items: center;
}

.chip {
  padding: 0 7px;
  border: 1px solid var(--rule-strong);
  border-radius: 10px;
  white-space: nowrap;
}

.chip[aria-pressed='true'] {
  border-color: var(--accent);
  background: var(--accent-wash);
  color: var(--accent);
}

ul {
  margin: 0;
  padding: 0;
}

li {
  gap: 4px;
  min-height: 24px;
}

.name {
  margin-left: 6px;
  overflow-wrap: anywhere;
}
</style>
