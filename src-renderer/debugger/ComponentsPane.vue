<script setup lang="ts">
import { NCheckbox, NSelect } from 'naive-ui';
import { computed, ref, watch } from 'vue';
import type { DebugView, SessionInfo } from '@core/inspect/debugger/protocol/answers';
import EntryField from './EntryField.vue';
import StateTable from './StateTable.vue';
import { useDebugger } from './store';

const { view, info } = defineProps<{ view: DebugView; info: SessionInfo }>();
const session = useDebugger();
const changedOnly = ref(false);
const options = computed(() =>
  info.parts.map(({ name, title }, value) => ({ value, label: `${name} · ${title}` })),
);

const before = computed(() => {
  const { previous } = session;
  const isSame =
    previous?.focus.part === view.focus.part && previous?.focus.filter === view.focus.filter;
  return isSame ? previous?.tables : undefined;
});

/** What belongs to a core changes with the core: its own cache, or its own transaction. */
function follow(): void {
  const { parts } = info;
  const shown = view.focus.part === undefined ? undefined : parts[view.focus.part];
  if (parts.length === 0 || (shown && (shown.core ?? view.core) === view.core)) return;
  const own = parts.findLastIndex(
    ({ core, title }) => core === view.core && title === (shown?.title ?? title),
  );
  if (own >= 0 || !shown) void session.look({ part: Math.max(0, own) });
}

watch(() => view.core, follow, { immediate: true });
</script>

<template>
  <p v-if="info.parts.length === 0" class="pane-note">
    No component of this system has state to show.
  </p>
  <template v-else>
    <div class="pane-bar">
      <NSelect
        class="part"
        size="tiny"
        aria-label="The component to show"
        filterable
        :consistent-menu-width="false"
        :value="view.focus.part"
        :options="options"
        @update:value="session.look({ part: $event })"
      />
      <EntryField
        class="grow"
        label="Filter rows, such as by a symbol"
        :value="view.focus.filter ?? ''"
        :submit="(text) => session.look({ filter: text || undefined })"
      />
      <NCheckbox v-model:checked="changedOnly" size="small" label="Changes only" />
    </div>
    <div
      :key="view.focus.part"
      class="pane-scroll"
      tabindex="0"
      aria-label="State of the component"
    >
      <StateTable
        v-for="table in view.tables"
        :key="table.title"
        :table="table"
        :before="before?.find(({ title }) => title === table.title)"
        :changed-only="changedOnly"
      />
    </div>
  </template>
</template>

<style scoped>
.part {
  width: 260px;
}
</style>
