<script setup lang="ts">
import { ChevronDown, ChevronUp } from '@lucide/vue';
import { computed } from 'vue';
import { hex } from '@core/common/errors';
import type { DebugView, MemoryView, SessionInfo } from '@core/inspect/debugger/protocol/answers';
import { formatSingle } from '@core/inspect/debugger/values/format';
import { ROW_BYTES, SHOWN_BYTES } from '@core/inspect/debugger/view/memory';
import IconButton from '../widgets/IconButton.vue';
import EntryField from './EntryField.vue';
import TabStrip from './TabStrip.vue';
import { panes } from './panes';
import { useDebugger } from './store';

const FORMATS: Readonly<Record<string, { size: number; show(data: DataView): string }>> = {
  Bytes: { size: 1, show: (data) => hex(data.getUint8(0)).slice(-2) },
  Words: { size: 4, show: (data) => hex(data.getUint32(0, true)).slice(2) },
  Integers: { size: 4, show: (data) => String(data.getInt32(0, true)) },
  Floats: { size: 4, show: (data) => formatSingle(data.getFloat32(0, true)) },
  Doubles: { size: 8, show: (data) => String(data.getFloat64(0, true)) },
};

const { view } = defineProps<{ view: DebugView; info: SessionInfo }>();
const session = useDebugger();

const bytesAt = (
  { start, bytes }: MemoryView,
  address: number,
  size: number,
): MemoryView['bytes'] =>
  address < start ? [] : bytes.slice(address - start, address - start + size);

function cellAt(address: number): { text: string; marked: boolean; changed: boolean } {
  const { size, show } = FORMATS[panes.memory];
  const { marked } = view.memory;
  const bytes = bytesAt(view.memory, address, size);
  const before =
    session.previous?.core === view.core ? bytesAt(session.previous.memory, address, size) : [];
  return {
    text: bytes.includes(null)
      ? '··'
      : show(new DataView(Uint8Array.from(bytes as number[]).buffer)),
    marked: address + size > marked.address && address < marked.address + marked.size,
    changed: before.some((byte, index) => byte !== bytes[index]),
  };
}

const rows = computed(() =>
  Array.from({ length: SHOWN_BYTES / ROW_BYTES }, (_, row) => {
    const { memory } = view;
    const { size } = FORMATS[panes.memory];
    const start = memory.start + row * ROW_BYTES;
    const isHere = ({ address }: { address: number }): boolean =>
      address < start + ROW_BYTES && (row === 0 || address >= start);
    return {
      start,
      cells: Array.from({ length: ROW_BYTES / size }, (_unused, index) =>
        cellAt(start + index * size),
      ),
      text: bytesAt(memory, start, ROW_BYTES)
        .map((byte) => (byte && byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '·'))
        .join(''),
      symbols: memory.symbols
        .filter(isHere)
        .map(({ name }) => name)
        .join(', '),
    };
  }),
);

function turn(pages: number): Promise<void> {
  const start = Math.max(
    0,
    Math.min(view.memory.start + pages * SHOWN_BYTES, 2 ** 32 - SHOWN_BYTES),
  );
  return session.look({ memory: hex(start) });
}
</script>

<template>
  <div class="pane-bar">
    <EntryField
      class="grow"
      label="A variable, an address or a register such as $sp"
      :value="view.focus.memory ?? ''"
      :suggestions="info.variables"
      :submit="(text) => session.look({ memory: text || undefined })"
    />
    <IconButton label="Lower addresses" :icon="ChevronUp" @click="turn(-1)" />
    <IconButton label="Higher addresses" :icon="ChevronDown" @click="turn(1)" />
    <TabStrip v-model="panes.memory" :tabs="Object.keys(FORMATS)" />
  </div>
  <p v-if="view.memory.problem" class="pane-note" role="alert">{{ view.memory.problem }}</p>
  <div
    v-else
    :key="view.focus.memory"
    class="pane-scroll"
    tabindex="0"
    aria-label="Memory contents"
  >
    <table class="mono" :class="panes.memory">
      <tbody>
        <tr v-for="{ start, cells, text, symbols } in rows" :key="start">
          <th class="faint" scope="row">{{ hex(start) }}</th>
          <td
            v-for="({ text: value, marked, changed }, index) in cells"
            :key="index"
            class="cell"
            :class="{ marked, changed }"
          >
            {{ value }}
          </td>
          <td class="faint text">{{ text }}</td>
          <td class="symbols">{{ symbols }}</td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
table {
  margin: 4px 10px;
  border-spacing: 0;
  font-size: 11.5px;
  line-height: 18px;
  white-space: pre;
}

th {
  padding-right: 10px;
  font-weight: 400;
}

.cell {
  min-width: 9ch;
  padding: 0 6px;
  text-align: right;
}

.Bytes .cell {
  min-width: 0;
  padding: 0 3px;
}

.marked {
  background: var(--accent-wash);
}

.text {
  padding: 0 12px;
}

.symbols {
  color: var(--code-type);
}
</style>
