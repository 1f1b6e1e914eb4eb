<script setup lang="ts">
import { standardKeymap } from '@codemirror/commands';
import { EditorState } from '@codemirror/state';
import { drawSelection, EditorView, highlightActiveLine, keymap } from '@codemirror/view';
import { computed, onBeforeUnmount, onMounted, ref, watch } from 'vue';
import type { DebugView, SessionInfo } from '@core/inspect/debugger/protocol/answers';
import { editorTheme } from '../editor/editor-theme';
import { languageOf } from '../editor/languages';
import { showWarning } from '../page/feedback';
import TabStrip from './TabStrip.vue';
import { useBreakpoints } from './breakpoints';
import { setMarks, sourceMarks, type SourceMarks } from './source-marks';

const MAX_NAMED = 3;

const { view, info } = defineProps<{ view: DebugView; info: SessionInfo }>();
const breakpoints = useBreakpoints();
const host = ref<HTMLElement>();
const sources = computed(() => info.sources.filter(({ lines }) => lines.length > 0));
const chosen = ref(sources.value.at(0)?.name);
const file = computed(() => sources.value.find(({ name }) => name === chosen.value));
const place = computed(() => view.frames.at(view.frame)?.place);
const isShown = computed(() => sources.value.some(({ name }) => name === place.value?.file));
let editor: EditorView;
let loaded: typeof file.value = undefined;

const marks = computed((): SourceMarks => {
  const names = new Map<number, string[]>();
  for (const { place: at, name, core, thread } of view.threads) {
    if (!at || at.file !== chosen.value || (core === view.core && thread === view.thread)) continue;
    names.set(at.line, [...(names.get(at.line) ?? []), name.split(',')[0]]);
  }
  const listed = (all: string[]): string =>
    all.slice(0, MAX_NAMED).join(', ') +
    (all.length > MAX_NAMED ? ` +${all.length - MAX_NAMED}` : '');
  const isCaller = view.frames.at(view.frame)?.pc !== view.frames.at(0)?.pc;
  return {
    current:
      place.value && place.value.file === chosen.value
        ? { line: place.value.line, isCaller }
        : undefined,
    breakpoints: new Map(
      breakpoints.list.flatMap(({ breakpoint, enabled }) =>
        breakpoint.kind === 'line' && breakpoint.file === chosen.value
          ? [[breakpoint.line, enabled]]
          : [],
      ),
    ),
    others: new Map([...names].map(([line, all]) => [line, listed(all)])),
    possible: file.value?.lines ?? [],
  };
});

/** A line without code passes its breakpoint on to the next that has some. */
function toggle(clicked: number): void {
  if (!file.value) return;
  const { name, lines } = file.value;
  const line = marks.value.breakpoints.has(clicked)
    ? clicked
    : lines.find((each) => each >= clicked);
  if (line === undefined) showWarning(`${name} has no code from line ${clicked} on.`);
  else breakpoints.toggle({ kind: 'line', file: name, line });
}

function show(): void {
  if (loaded !== file.value) {
    const { name, text } = (loaded = file.value) ?? { name: '', text: '' };
    const extensions = [
      sourceMarks(toggle),
      EditorState.readOnly.of(true),
      keymap.of(standardKeymap),
      drawSelection(),
      highlightActiveLine(),
      languageOf(name),
      editorTheme,
      EditorView.contentAttributes.of({ 'aria-label': `Source of ${name}` }),
    ];
    editor.setState(EditorState.create({ doc: text, extensions }));
  }
  editor.dispatch({ effects: setMarks.of(marks.value) });
}

function follow(): void {
  if (isShown.value) chosen.value = place.value!.file;
  const isNew = loaded !== file.value;
  show();
  const line = marks.value.current?.line;
  if (line === undefined || line > editor.state.doc.lines) return;
  const anchor = editor.state.doc.line(line).from;
  const { top } = editor.lineBlockAt(anchor);
  const { scrollTop, clientHeight } = editor.scrollDOM;
  const isNear = !isNew && top > scrollTop && top < scrollTop + clientHeight;
  const effects = EditorView.scrollIntoView(anchor, {
    y: isNear ? 'nearest' : 'center',
    yMargin: 40,
  });
  editor.dispatch({ selection: { anchor }, effects });
}

onMounted(() => {
  editor = new EditorView({ parent: host.value });
  follow();
});
onBeforeUnmount(() => editor.destroy());
watch(() => [view.cycle, view.core, view.thread, view.frame].join(), follow);
watch(marks, show);
defineExpose({
  toggleAtCursor: () => toggle(editor.state.doc.lineAt(editor.state.selection.main.head).number),
});
</script>

<template>
  <section aria-label="Source">
    <div class="pane-bar">
      <TabStrip v-if="file" v-model="chosen" class="grow" :tabs="sources.map(({ name }) => name)" />
      <span v-else class="grow eyebrow">Source</span>
      <span v-if="file && !isShown && view.frames.length > 0" class="faint small clip">
        No source for {{ view.frames[view.frame].function }}
      </span>
    </div>
    <div v-show="file" ref="host" class="editor" data-pane="first" />
    <p v-if="!file" class="pane-note">
      {{
        info.sources.length > 0
          ? 'The program was built without line information. Take -g0 out of its flags.'
          : 'An imported executable comes without its source. A program made from source files has it here.'
      }}
    </p>
  </section>
</template>

<style scoped>
.editor {
  flex: 1;
  min-height: 0;
}
</style>
