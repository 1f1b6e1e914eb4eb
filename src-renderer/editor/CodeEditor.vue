<script setup lang="ts">
import { indentWithTab } from '@codemirror/commands';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { Compartment, EditorState, Transaction, type Extension } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import { basicSetup, EditorView } from 'codemirror';
import { onBeforeUnmount, onMounted, ref, watch } from 'vue';
import type { Diagnostic, SourceFile } from '@core/common/program';
import { spliceBetween } from '@core/workbench/typing';
import { editorTheme } from './editor-theme';
import { languageOf } from './languages';

const props = defineProps<{
  file: SourceFile;
  diagnostics: readonly Diagnostic[]; /** Such as a gutter. */
  extension?: Extension;
}>();
const emit = defineEmits<{ change: [text: string] }>();
const host = ref<HTMLElement>();
const added = new Compartment();
let view: EditorView;

/** clang counts columns in bytes. */
function positionOf({ line = 1, column = 1 }: Partial<Diagnostic>): number {
  const { from, text } = view.state.doc.line(Math.min(Math.max(line, 1), view.state.doc.lines));
  return (
    from + new TextDecoder().decode(new TextEncoder().encode(text).subarray(0, column - 1)).length
  );
}

function showDiagnostics(): void {
  const marks = props.diagnostics
    .filter(({ file }) => file === props.file.name)
    .map((diagnostic) => {
      const from = positionOf(diagnostic);
      return {
        from,
        to: view.state.wordAt(from)?.to ?? from,
        severity: diagnostic.severity,
        message: diagnostic.message,
      };
    });
  view.dispatch(setDiagnostics(view.state, marks));
}

function reveal(place: Partial<Diagnostic>): void {
  const anchor = positionOf(place);
  view.dispatch({
    selection: { anchor },
    effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
  });
  view.focus();
}

onMounted(() => {
  view = new EditorView({
    parent: host.value,
    doc: props.file.text,
    extensions: [
      basicSetup,
      // The project has the one history, in which typing takes its turn with all other changes.
      EditorState.transactionExtender.of(() => ({
        annotations: Transaction.addToHistory.of(false),
      })),
      keymap.of([indentWithTab]),
      languageOf(props.file.name),
      lintGutter(),
      editorTheme,
      added.of(props.extension ?? []),
      EditorView.contentAttributes.of({ 'aria-label': `Source of ${props.file.name}` }),
      EditorView.updateListener.of(({ transactions, state }) => {
        if (transactions.some((each) => each.docChanged && !each.annotation(Transaction.remote)))
          emit('change', state.doc.toString());
      }),
    ],
  });
  showDiagnostics();
});
onBeforeUnmount(() => view.destroy());
watch(() => props.diagnostics, showDiagnostics);
watch(
  () => props.extension,
  (extension = []) => view.dispatch({ effects: added.reconfigure(extension) }),
);
// Undoing, a split or another window can change the text. The cursor goes to the change.
watch(
  () => props.file.text,
  (text) => {
    const { state } = view;
    const shown = state.doc.toString();
    if (text === shown) return;
    const { from, removed, inserted } = spliceBetween(shown, state.toText(text).toString());
    view.dispatch({
      changes: { from, to: from + removed, insert: inserted },
      selection: { anchor: from + inserted.length },
      scrollIntoView: true,
      annotations: Transaction.remote.of(true),
    });
  },
);

defineExpose({ reveal });
</script>

<template>
  <div ref="host" data-pane="first" style="flex: 1; min-height: 0" />
</template>
