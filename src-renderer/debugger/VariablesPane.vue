<script setup lang="ts">
import { ChevronDown, ChevronRight, Eye, MemoryStick, X } from '@lucide/vue';
import { computed } from 'vue';
import { hex } from '@core/common/errors';
import type {
  DebugView,
  SessionInfo,
  VariableRow,
  Variables,
} from '@core/inspect/debugger/protocol/answers';
import { showNotice } from '../page/feedback';
import EntryField from './EntryField.vue';
import RowList from './RowList.vue';
import { useBreakpoints } from './breakpoints';
import { panes } from './panes';
import { useDebugger } from './store';

type Row = VariableRow & { group: keyof Variables; heading?: string };

const HEADINGS = { expressions: 'Expressions', locals: 'Locals', globals: 'Globals' };
const [MAX_EXPRESSIONS, MAX_EXPANDED] = [50, 200];

const { view } = defineProps<{ view: DebugView; info: SessionInfo }>();
const session = useDebugger();
const breakpoints = useBreakpoints();

function rowsOf({ variables }: DebugView): Row[] {
  return (['expressions', 'locals', 'globals'] as const).flatMap((group) =>
    variables[group].map((row, index) => ({
      ...row,
      group,
      heading: index === 0 ? HEADINGS[group] : undefined,
    })),
  );
}

/** Two locals are the same only in the same function. */
const keyOf = (of: DebugView, { group, expression }: Row): string =>
  [group, expression, group === 'locals' && of.frames.at(of.frame)?.function].join();

const rows = computed(() => rowsOf(view));
const before = computed(() => {
  const { previous } = session;
  return new Map(
    previous?.core === view.core ? rowsOf(previous).map((row) => [keyOf(previous, row), row]) : [],
  );
});

function hasChanged(row: Row): boolean {
  const was = before.value.get(keyOf(view, row));
  return was !== undefined && row.known && was.value !== row.value;
}

const isOpen = ({ expression }: Row): boolean => view.focus.expanded?.includes(expression) ?? false;
const isOwn = ({ group, depth }: Row): boolean => group === 'expressions' && depth === 0;
const without = (list: string[] | undefined, text: string): string[] =>
  list?.filter((each) => each !== text) ?? [];

async function expand(row: Row, open: boolean = !isOpen(row)): Promise<void> {
  const others = without(view.focus.expanded, row.expression);
  if (row.expandable)
    await session.look({
      expanded: open ? [...others, row.expression].slice(-MAX_EXPANDED) : others,
    });
}

function add(text: string): Promise<void> {
  return session.look({
    expressions: [text, ...without(view.focus.expressions, text)].slice(0, MAX_EXPRESSIONS),
  });
}

async function remove(row: Row): Promise<void> {
  if (isOwn(row))
    await session.look({ expressions: without(view.focus.expressions, row.expression) });
}

async function watchRow({ expression }: Row): Promise<void> {
  breakpoints.add(await session.parse(expression, true));
  showNotice(`The debugger stops when ${expression} changes.`);
}

function showInMemory({ expression }: Row): Promise<void> {
  panes.below = 'Memory';
  return session.look({ memory: expression });
}

const KEYS: Readonly<Record<string, (row: Row) => Promise<void>>> = {
  ArrowRight: (row) => expand(row, true),
  ArrowLeft: (row) => expand(row, false),
  w: watchRow,
  m: showInMemory,
  Delete: remove,
};

async function onKey(event: KeyboardEvent, row: Row): Promise<void> {
  if (!Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  await KEYS[event.key](row);
}
</script>

<template>
  <EntryField
    class="entry"
    label="Show an expression, such as a[3] or p->next"
    :suggestions="info.variables"
    :submit="add"
  />
  <RowList
    v-if="rows.length > 0"
    v-slot="{ row }"
    label="Values"
    :rows="rows"
    @choose="expand($event)"
    @key="onKey"
  >
    <div v-if="row.heading" class="eyebrow">{{ row.heading }}</div>
    <div
      class="variable mono"
      :data-variable="row.expression"
      :style="{ paddingLeft: `${6 + 12 * row.depth}px` }"
      :title="
        `${row.type}${row.address === undefined ? '' : ` at ${hex(row.address)}`}\n${row.value}`.trim()
      "
    >
      <component
        :is="isOpen(row) ? ChevronDown : ChevronRight"
        class="faint"
        :class="{ absent: !row.expandable }"
      />
      <span class="name clip">{{ row.name }}</span>
      <span class="grow" :class="{ clip: row.type, faint: !row.known }"
        ><span class="value" :class="{ changed: hasChanged(row) }">{{ row.value }}</span></span
      >
      <span class="tools" @click.stop>
        <template v-if="row.address !== undefined">
          <button
            class="plain"
            tabindex="-1"
            title="Stop when it changes (W)"
            @click="watchRow(row)"
          >
            <Eye />
          </button>
          <button class="plain" tabindex="-1" title="Show in memory (M)" @click="showInMemory(row)">
            <MemoryStick />
          </button>
        </template>
        <button
          v-if="isOwn(row)"
          class="plain"
          tabindex="-1"
          title="Remove (Delete)"
          @click="remove(row)"
        >
          <X />
        </button>
      </span>
    </div>
  </RowList>
  <p v-else class="pane-note">No variables are in scope here.</p>
</template>

<style scoped>
.entry {
  padding: 6px 10px 2px;
}

.eyebrow {
  padding: 4px 10px 0;
}

.variable {
  display: flex;
  gap: 2px;
  padding-right: 10px;
}

.variable > .lucide {
  width: 13px;
  height: 19px;
}

.variable:hover {
  background: var(--sunken);
}

.absent {
  visibility: hidden;
}

.name {
  flex: none;
  max-width: 50%;
  margin-right: 8px;
  color: var(--code-type);
}

.tools {
  display: none;
  gap: 6px;
  color: var(--faint);
}

.tools button {
  display: flex;
  align-items: center;
  height: 19px;
}

.tools button:hover {
  color: var(--accent);
}

.variable:hover .tools,
:focus-visible > .cursor .tools {
  display: flex;
}
</style>
