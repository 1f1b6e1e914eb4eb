<script setup lang="ts">
import '@vue-flow/core/dist/style.css';
import { Background } from '@vue-flow/background';
import {
  ConnectionMode,
  SelectionMode,
  useVueFlow,
  VueFlow,
  type Connection,
  type Edge,
  type EdgeChange,
  type Node,
  type NodeChange,
  type NodeDragEvent,
} from '@vue-flow/core';
import { computed, markRaw, nextTick, ref, shallowRef, watch } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import { connect, move, type Point } from '@core/machine/system/editing';
import { GRID, NODE_HEIGHT, NODE_WIDTH } from '@core/machine/system/layout';
import { splitEnd, wireKey, type ComponentEntry } from '@core/machine/system/system-file';
import { showError } from '../page/feedback';
import QuickPick from '../widgets/QuickPick.vue';
import ComponentNode from './ComponentNode.vue';
import { CanvasKeys } from './canvas-keys';
import type { SystemEditor } from './editor';
import { WirePath } from './wire-path';

const MARGIN = 24;
const EDGE_TYPES = { default: markRaw(WirePath) };
/** With more components than this, the canvas leaves out what is slow to draw. */
const CROWD = 40;

const { editor } = defineProps<{ editor: SystemEditor }>();
const emit = defineEmits<{ inspect: [] }>();
const flow = useVueFlow();
const frame = ref<HTMLElement>();
const welcoming = shallowRef<Set<string>>();

const keys = new CanvasKeys(editor, {
  place,
  pan: flow.panBy,
  reveal,
  inspect: () => emit('inspect'),
});
// Computed, so that panning does not render this component again.
const distant = computed(() => flow.viewport.value.zoom < 0.5);
/** Just under a pixel of the screen, in steps, so that zooming seldom restyles the wires. */
const hair = computed(() => 2 ** (Math.floor(-2 * Math.log2(flow.viewport.value.zoom)) / 2));
const remote = computed(() => flow.viewport.value.zoom < 0.25);

// A component that an edit leaves alone keeps its node, and so is not drawn again.
const drawn = new WeakMap<ComponentEntry, Node>();
const nodes = computed((): Node[] =>
  editor.system.value.components.map((entry) => {
    const { id, position } = entry;
    if (!drawn.has(entry))
      drawn.set(entry, { id, type: 'component', position: { ...position! }, ariaLabel: id });
    return drawn.get(entry)!;
  }),
);
const wires = computed(() => editor.system.value.wires);

const edges = computed((): Edge[] => {
  const { nodes: known } = editor.graph.value;
  const refused = new Set(editor.problems.value.map(({ wire }) => wire));
  return wires.value.flatMap((wire) => {
    const [[source, sourceHandle], [target, targetHandle]] = [
      splitEnd(wire.from),
      splitEnd(wire.to),
    ];
    const port = known.get(source)?.definition.ports[sourceHandle];
    if (!port || !known.get(target)?.definition.ports[targetHandle]) return [];
    const id = wireKey(wire);
    return [
      {
        id,
        source,
        sourceHandle,
        target,
        targetHandle,
        class: refused.has(id) ? 'refused' : port.kind,
        ariaLabel: `Wire from ${wire.from} to ${wire.to}`,
      },
    ];
  });
});

const facts = computed(() =>
  CATALOGUE.mechanisms.flatMap(
    (mechanism) => mechanism.facts?.([...editor.graph.value.nodes.values()]) ?? [],
  ),
);

// The selection lives in the editor. Vue Flow reports the user's changes to it, and shows it.
function onChanges(changes: readonly (NodeChange | EdgeChange)[]): void {
  const selection = new Set(editor.selection.value);
  for (const change of changes) {
    if (change.type === 'select') selection[change.selected ? 'add' : 'delete'](change.id);
  }
  editor.select([...selection]);
}
watch(
  () => [editor.selection.value, flow.nodes.value.map(({ id }) => id).join()],
  () => {
    for (const element of [...flow.nodes.value, ...flow.edges.value])
      element.selected = editor.selection.value.includes(element.id);
  },
  { flush: 'post' },
);

function storePositions({ nodes: moved }: NodeDragEvent): void {
  const positions = new Map(moved.map(({ id, position: { x, y } }) => [id, { x, y }]));
  editor.apply(move(editor.system.value, positions));
}

function onConnectStart({ nodeId, handleId }: { nodeId?: string; handleId?: string | null }): void {
  const graph = editor.graph.value;
  const start = `${nodeId}.${handleId}`;
  const ends = [...graph.nodes.values()].flatMap(({ id, links }) =>
    Object.keys(links).map((port) => `${id}.${port}`),
  );
  welcoming.value = new Set(
    ends.filter(
      (end) => !graph.refuse({ from: start, to: end }) || !graph.refuse({ from: end, to: start }),
    ),
  );
}

function onConnect({ source, sourceHandle, target, targetHandle }: Connection): void {
  try {
    editor.apply(
      connect(
        CATALOGUE,
        editor.system.value,
        `${source}.${sourceHandle}`,
        `${target}.${targetHandle}`,
      ),
    );
  } catch (refusal) {
    showError(refusal);
  }
}

/** Adds a component where it was dropped, or else in a free place near the middle. */
function place(type: string, at?: Point): void {
  const box = frame.value!.getBoundingClientRect();
  if (at && (at.x < box.left || at.x > box.right || at.y < box.top || at.y > box.bottom)) return;
  const centre = flow.screenToFlowCoordinate(
    at ?? { x: box.left + box.width / 2, y: box.top + box.height / 5 },
  );
  const snap = (value: number): number => Math.round(value / GRID) * GRID;
  const position = { x: snap(centre.x - NODE_WIDTH / 2), y: snap(centre.y - NODE_HEIGHT / 2) };
  const overlaps = (other: Node): boolean =>
    Math.abs(other.position.x - position.x) < NODE_WIDTH &&
    Math.abs(other.position.y - position.y) < NODE_HEIGHT;
  while (!at && nodes.value.some(overlaps)) position.y += NODE_HEIGHT + 4 * GRID;
  editor.add(type, position);
  frame.value!.focus();
  if (!at) reveal(editor.selection.value[0]);
}

function reveal(id: string): void {
  const position = editor.system.value.components.find((entry) => entry.id === id)?.position;
  if (!position) return;
  const { x, y, zoom } = flow.viewport.value;
  const { width, height } = flow.dimensions.value;
  const shift = (start: number, size: number, room: number): number =>
    Math.max(MARGIN - start, Math.min(0, room - MARGIN - start - size * zoom));
  flow.panBy({
    x: shift(x + position.x * zoom, NODE_WIDTH, width),
    y: shift(y + position.y * zoom, NODE_HEIGHT, height),
  });
}

async function fit(ids?: string[]): Promise<void> {
  await nextTick();
  await flow.fitView({ padding: 0.12, maxZoom: ids ? flow.viewport.value.zoom : 1, nodes: ids });
}

// An empty canvas stays as it is, so that the first component lands where it is dropped.
if (nodes.value.length > 0) {
  const { off } = flow.onNodesInitialized(() => {
    off();
    void fit();
  });
}

defineExpose({ place, fit, zoomIn: flow.zoomIn, zoomOut: flow.zoomOut });
</script>

<template>
  <div
    ref="frame"
    class="canvas"
    :class="{ distant, remote, crowded: nodes.length > CROWD }"
    :style="{ '--hair': hair }"
    tabindex="0"
    role="application"
    aria-label="Canvas"
    data-pane="first"
    @keydown="keys.press($event)"
    @contextmenu.prevent
  >
    <VueFlow
      :nodes="nodes"
      :edges="edges"
      :edge-types="EDGE_TYPES"
      :connection-mode="ConnectionMode.Loose"
      :connection-radius="28"
      :connect-on-click="false"
      :delete-key-code="null"
      :selection-key-code="true"
      :selection-mode="SelectionMode.Partial"
      :multi-selection-key-code="['Shift', 'Control', 'Meta']"
      :pan-on-drag="[1, 2]"
      :zoom-on-double-click="false"
      :min-zoom="0.02"
      :snap-grid="[GRID, GRID]"
      :nodes-focusable="false"
      :edges-focusable="false"
      disable-keyboard-a11y
      snap-to-grid
      pan-on-scroll
      @nodes-change="onChanges"
      @edges-change="onChanges"
      @connect="onConnect"
      @connect-start="onConnectStart"
      @connect-end="welcoming = undefined"
      @node-drag-stop="storePositions"
      @selection-drag-stop="storePositions"
    >
      <template #node-component="{ id, selected }">
        <ComponentNode
          :id="id"
          :node="editor.graph.value.nodes.get(id)"
          :problem="editor.problems.value.find(({ component }) => component === id)"
          :selected="selected"
          :welcoming="welcoming"
        />
      </template>
      <Background v-if="!distant" :gap="2 * GRID" :size="1.2" color="var(--rule-strong)" />
    </VueFlow>
    <dl v-if="facts.length > 0" class="facts card" aria-label="Facts">
      <div v-for="[label, value] in facts" :key="label" class="row">
        <dt class="grow faint">{{ label }}</dt>
        <dd>{{ value }}</dd>
      </div>
    </dl>
    <p v-if="nodes.length === 0" class="hint faint">
      Drag a core, a cache, a bus and a memory here from the palette.<br />
      Then drag from port to port to wire them.<br />
      Or press <kbd>A</kbd> to add and <kbd>W</kbd> to wire.
    </p>
    <p class="unseen" aria-live="polite">{{ editor.selection.value.slice(-3).join(', ') }}</p>
    <QuickPick
      v-if="keys.question.value"
      v-bind="keys.question.value"
      @close="keys.question.value = undefined"
    />
  </div>
</template>

<style scoped>
.canvas {
  position: relative;
  flex: 1;
  min-height: 0;
  outline: none;
}

.canvas:focus-visible::after {
  position: absolute;
  inset: 0;
  border: 2px solid var(--accent);
  content: '';
  pointer-events: none;
}

.unseen {
  position: absolute;
  top: 0;
  width: 1px;
  height: 1px;
  overflow: hidden;
  opacity: 0;
}

.facts {
  position: absolute;
  bottom: 12px;
  left: 12px;
  margin: 0;
  padding: 6px 12px;
  pointer-events: none;
}

.facts dd {
  margin: 0 0 0 8px;
  font-weight: 600;
}

.hint {
  position: absolute;
  inset: 42% 0 auto;
  text-align: center;
  pointer-events: none;
}

/* From afar, a node shows only what can still be read. */
.distant :deep(.name) {
  font-size: 26px;
}

.distant :deep(.role),
.distant :deep(.port-name) {
  display: none;
}

.distant :deep(.summary) {
  font-size: 19px;
}

/* From further still, a node is a box in its group's colour. Its ports keep their places. */
.remote :deep(.node > :not(.flag)) {
  visibility: hidden;
}

.remote :deep(.node) {
  background: var(--group, var(--faint));
}

.remote :deep(.node.selected) {
  outline-width: 24px;
}

.crowded :deep(.node:not(.many)) {
  box-shadow: none;
}

:deep(.vue-flow__pane.selection) {
  cursor: default;
}

:deep(.vue-flow__edge-path),
:deep(.vue-flow__connection-path) {
  stroke: var(--faint);
  stroke-width: 1.6;
}

:deep(.vue-flow__edge:not(.memory) .vue-flow__edge-path) {
  stroke: #a565c9;
  stroke-dasharray: 5 4;
}

/* A solid line one pixel wide is drawn many times faster than any other. */
.crowded :deep(.vue-flow__edge:not(.selected) .vue-flow__edge-path) {
  stroke-width: var(--hair);
  stroke-dasharray: none;
}

:deep(.vue-flow__edge.refused .vue-flow__edge-path) {
  stroke: var(--bad);
}

:deep(.vue-flow__edge.selected .vue-flow__edge-path),
:deep(.vue-flow__connection-path) {
  stroke: var(--accent);
  stroke-width: 2.6;
}

:deep(.vue-flow__selection) {
  border: 1px solid var(--accent);
  background: rgb(60 110 230 / 8%);
}

/* The box around a selection would cover its ports. */
:deep(.vue-flow__nodesselection-rect) {
  pointer-events: none;
}
</style>
