<script setup lang="ts">
import { Download, FileCode, Maximize, Network, ZoomIn, ZoomOut } from '@lucide/vue';
import { NButton, NDivider } from 'naive-ui';
import { computed, ref } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import type { DocumentOf } from '@core/lab/documents/documents';
import { copiesOf } from '@core/machine/engine/component';
import type { Problem } from '@core/machine/system/graph';
import { layOut } from '@core/machine/system/layout';
import { formatSystem, wireKey } from '@core/machine/system/system-file';
import { isPe } from '@core/mechanisms/network/topology';
import { isTyping, shortcutLabel, useCommands } from '../commands/commands';
import { focusInto, focusView } from '../page/focus';
import { saveFile } from '../service/files';
import DocumentHeader from '../widgets/DocumentHeader.vue';
import IconButton from '../widgets/IconButton.vue';
import ProblemList from '../widgets/ProblemList.vue';
import { onDocument } from '../widgets/events';
import ComponentInspector from './ComponentInspector.vue';
import ComponentPalette from './ComponentPalette.vue';
import SystemCanvas from './SystemCanvas.vue';
import VerilogDialog from './VerilogDialog.vue';
import { clipboard } from './clipboard';
import { SystemEditor } from './editor';

const props = defineProps<{ document: DocumentOf<'system'> }>();
const editor = new SystemEditor(() => props.document);
const canvas = ref<InstanceType<typeof SystemCanvas>>();
const inspector = ref<HTMLElement>();
const showsVerilog = ref(false);
const hasPes = computed(() => [...editor.graph.value.nodes.values()].some(isPe));

const HINTS = [
  ['Add', 'Drag from the palette, or A'],
  ['Wire', 'Drag from port to port, or W'],
  ['Select several', 'Drag a box, or Shift-click'],
  ['Pan', 'Scroll, or right-drag'],
  ['Zoom', shortcutLabel('CmdOrCtrl+scroll')],
  ['All keys', 'F1'],
];

/** By place and not by name, so that a new name leaves the inspector, and its focus, as they are. */
const inspected = computed(() => {
  const ids = editor.selectedComponents;
  return editor.system.value.components
    .flatMap(({ id }, at) => (ids.includes(id) ? at : []))
    .join();
});
const selectedWires = computed(() =>
  editor.system.value.wires.filter((wire) => editor.selection.value.includes(wireKey(wire))),
);
const inventory = computed(() => {
  const nodes = [...editor.graph.value.nodes.values()];
  return CATALOGUE.components
    .map((definition) => ({
      title: definition.title,
      count: nodes
        .filter((node) => node.definition === definition)
        .reduce((sum, node) => sum + copiesOf(node), 0),
    }))
    .filter(({ count }) => count > 0);
});

function arrange(): void {
  editor.apply(layOut(CATALOGUE, editor.system.value));
  void canvas.value?.fit();
}

function pick({ component, wire }: Problem): void {
  editor.select([component ?? wire].filter((id) => id !== undefined));
  if (component) void canvas.value?.fit([component]);
}

// An open list takes an Escape for itself, and has closed by the time that the key bubbles here.
let isListOpen = false;
function noteList(): void {
  isListOpen = inspector.value!.querySelector('.n-base-selection--active') !== null;
}

function leaveInspector(): void {
  if (!isListOpen) focusView();
}

function exportFile(): Promise<void> {
  const { name } = props.document;
  return saveFile(`${name}.json`, formatSystem({ ...editor.system.value, name }));
}

function cut(): void {
  clipboard.write(editor.copy());
  editor.deleteSelection();
}

function onClipboard(event: ClipboardEvent): void {
  if (isTyping() || (event.type === 'copy' && editor.selectedComponents.length === 0)) return;
  event.preventDefault();
  if (event.type === 'paste') editor.paste(clipboard.read(event));
  else clipboard.write(editor.copy(), event);
  if (event.type === 'cut') editor.deleteSelection();
}

for (const type of ['cut', 'copy', 'paste'] as const) onDocument(type, onClipboard);

useCommands({
  'edit.cut': cut,
  'edit.copy': () => clipboard.write(editor.copy()),
  'edit.paste': () => editor.paste(clipboard.read()),
  'edit.duplicate': () => editor.paste(editor.copy()),
  'edit.delete': () => editor.deleteSelection(),
  'edit.selectAll': () => editor.selectAll(),
  'canvas.zoomIn': () => canvas.value?.zoomIn(),
  'canvas.zoomOut': () => canvas.value?.zoomOut(),
  'canvas.fit': () => canvas.value?.fit(),
  'canvas.layout': arrange,
});
</script>

<template>
  <div class="view">
    <DocumentHeader :document="document">
      <IconButton label="Zoom out" :icon="ZoomOut" @click="canvas?.zoomOut()" />
      <IconButton label="Zoom in" :icon="ZoomIn" @click="canvas?.zoomIn()" />
      <IconButton label="Zoom to fit" :icon="Maximize" @click="canvas?.fit()" />
      <IconButton label="Automatic layout" :icon="Network" @click="arrange" />
      <NDivider vertical />
      <IconButton
        v-if="hasPes"
        label="Generate Verilog"
        :icon="FileCode"
        @click="showsVerilog = true"
      />
      <IconButton label="Export as JSON" :icon="Download" @click="exportFile" />
    </DocumentHeader>
    <VerilogDialog v-if="showsVerilog" :document="document" @close="showsVerilog = false" />
    <div class="view-body">
      <ComponentPalette @place="(type, at) => canvas?.place(type, at)" />
      <div class="view grow">
        <SystemCanvas ref="canvas" :editor="editor" @inspect="focusInto(inspector)" />
        <ProblemList
          :problems="editor.problems.value"
          :place-of="({ component }) => component"
          all-clear="No problems. The system is ready to run."
          @pick="pick"
        />
      </div>
      <aside
        ref="inspector"
        class="side-panel column"
        aria-label="Inspector"
        @keydown.esc.capture="noteList"
        @keydown.esc="leaveInspector"
      >
        <ComponentInspector
          v-if="editor.selectedComponents.length > 0"
          :key="inspected"
          :editor="editor"
          :ids="editor.selectedComponents"
        />
        <template v-else-if="selectedWires.length > 0">
          <h2>{{ selectedWires.length > 1 ? `${selectedWires.length} wires` : 'Wire' }}</h2>
          <p v-for="wire in selectedWires" :key="wireKey(wire)" class="mono">
            {{ wire.from }} → {{ wire.to }}
          </p>
          <NButton size="small" @click="editor.deleteSelection()">Delete</NButton>
        </template>
        <template v-else>
          <h2>System</h2>
          <p class="faint small">Select a component to edit its parameters.</p>
          <table v-if="inventory.length > 0" class="table">
            <tbody>
              <tr v-for="{ title, count } in inventory" :key="title">
                <td>{{ title }}</td>
                <td class="number">{{ count }}</td>
              </tr>
            </tbody>
          </table>
          <span class="grow" style="flex: 1" />
          <p
            v-for="[action, way] in HINTS"
            :key="action"
            class="row small faint"
            style="margin-top: -8px"
          >
            <span class="grow">{{ action }}</span> {{ way }}
          </p>
        </template>
      </aside>
    </div>
  </div>
</template>
