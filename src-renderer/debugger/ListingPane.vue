<script setup lang="ts">
import { computed, ref } from 'vue';
import type { DebugView, ListingRow } from '@core/inspect/debugger/protocol/answers';
import type { Breakpoint } from '@core/inspect/debugger/protocol/requests';
import RowList from './RowList.vue';
import { useBreakpoints } from './breakpoints';
import { useDebugger } from './store';

const { view } = defineProps<{ view: DebugView }>();
const session = useDebugger();
const breakpoints = useBreakpoints();
const list = ref<{ atCursor(): ListingRow | undefined; hasFocus(): boolean }>();
const frame = computed(() => view.frames.at(view.frame));
const current = computed(() =>
  view.listing.findLastIndex(({ address }) => address <= (frame.value?.pc ?? -1)),
);
const texts = computed(
  () => new Map(session.info?.sources.map(({ name, text }) => [name, text.split('\n')])),
);

const breakpointAt = ({ address }: ListingRow): Breakpoint => ({
  kind: 'address',
  address,
  program: session.program,
});

function dotOf(row: ListingRow): string | undefined {
  const listed = breakpoints.find(breakpointAt(row));
  return listed && (listed.enabled ? 'on' : 'off');
}

/** The source line, above the first of its instructions. */
function headingOf({ place }: ListingRow, index: number): string | undefined {
  const before = index > 0 ? view.listing[index - 1].place : undefined;
  if (!place || (before?.file === place.file && before.line === place.line)) return undefined;
  const text = texts.value.get(place.file)?.[place.line - 1];
  return text === undefined ? `${place.file}:${place.line}` : `${place.line}  ${text.trim()}`;
}

function toggle(row: ListingRow | undefined): void {
  if (row) breakpoints.toggle(breakpointAt(row));
}

defineExpose({
  toggleAtCursor: () => toggle(list.value?.atCursor()),
  hasFocus: () => list.value?.hasFocus(),
});
</script>

<template>
  <section data-pane>
    <div class="pane-bar">
      <span class="eyebrow">Disassembly</span>
      <span class="grow clip faint mono">{{ frame?.function }}</span>
    </div>
    <RowList
      v-if="view.listing.length > 0"
      ref="list"
      v-slot="{ row, index }"
      class="mono listing"
      label="Disassembly"
      :rows="view.listing"
      :current="current"
    >
      <div v-if="row.label" class="label">{{ row.label }}:</div>
      <div v-if="headingOf(row, index)" class="heading clip">{{ headingOf(row, index) }}</div>
      <div
        class="instruction"
        :class="{ here: index === current }"
        :title="`Encoded as ${row.bytes}`"
      >
        <span
          class="address"
          :class="dotOf(row)"
          title="Set or remove a breakpoint"
          @click="toggle(row)"
          >{{ row.address.toString(16) }}</span
        >
        <span class="clip"
          ><b>{{ row.text.split(' ')[0] }}</b
          >{{ row.text.replace(/^\S+/, '').replace(/0x000/, '0x') }}
          <i v-if="row.note">{{ row.note }}</i></span
        >
      </div>
    </RowList>
    <p v-else class="pane-note">
      {{ frame ? 'There is no code at the pc.' : 'This core has no thread.' }}
    </p>
  </section>
</template>

<style scoped>
.label,
.heading {
  padding-left: 20px;
  white-space: pre;
}

.label {
  color: var(--code-function);
}

.heading {
  color: var(--faint);
  font-size: 11px;
}

.instruction {
  display: flex;
  gap: 10px;
}

.here {
  background: var(--accent-wash);
  box-shadow: inset 3px 0 var(--accent);
}

.address {
  position: relative;
  padding-left: 20px;
  color: var(--faint);
  cursor: pointer;
}

.address::before {
  position: absolute;
  top: 4.5px;
  left: 6px;
  box-sizing: border-box;
  width: 10px;
  height: 10px;
  border-radius: 50%;
  content: '';
}

.address:hover::before {
  background: var(--rule-strong);
}

.address.on::before {
  background: var(--bad);
}

.address.off::before {
  border: 1.5px solid var(--bad);
}

b {
  display: inline-block;
  min-width: 5ch;
  color: var(--code-keyword);
  font-weight: 400;
}

i {
  color: var(--code-function);
  font-style: normal;
}
</style>
