<script setup lang="ts">
import { cpp } from '@codemirror/lang-cpp';
import { EditorState } from '@codemirror/state';
import { basicSetup, EditorView } from 'codemirror';
import { onBeforeUnmount, onMounted, ref, watch } from 'vue';
import { editorTheme } from '../editor/editor-theme';

const props = defineProps<{ title: string; detail: string; text: string; line?: number }>();
const host = ref<HTMLElement>();
let view: EditorView;

function reveal(): void {
  const { doc } = view.state;
  const { from } = doc.line(Math.min(Math.max(props.line ?? 1, 1), doc.lines));
  view.dispatch({
    selection: { anchor: from },
    effects: EditorView.scrollIntoView(from, { y: 'start', yMargin: 48 }),
  });
}

function load(): void {
  const extensions = [
    basicSetup,
    cpp(),
    editorTheme,
    EditorState.readOnly.of(true),
    EditorView.contentAttributes.of({ 'aria-label': `${props.title} code` }),
  ];
  view.setState(EditorState.create({ doc: props.text, extensions }));
  reveal();
}

onMounted(() => {
  view = new EditorView({ parent: host.value });
  load();
});
onBeforeUnmount(() => view.destroy());
watch(() => props.text, load);
watch(() => props.line, reveal);
</script>

<template>
  <section class="pane grow" :aria-label="title" data-pane>
    <header class="row">
      <span class="eyebrow">{{ title }}</span>
      <span class="small faint clip">{{ detail }}</span>
    </header>
    <div ref="host" class="code" />
  </section>
</template>

<style scoped>
.pane {
  display: flex;
  flex-direction: column;
}

.pane + .pane {
  border-left: 1px solid var(--rule);
}

header {
  padding: 5px 16px;
  border-bottom: 1px solid var(--rule);
}

.code {
  flex: 1;
  min-height: 0;
}
</style>
