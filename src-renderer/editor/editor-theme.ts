import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

/** Written in the variables of `style.css`, so that one theme serves light and dark. */
export const editorTheme: Extension = [
  EditorView.theme({
    '&': { height: '100%', background: 'var(--panel)', color: 'var(--text)' },
    '&.cm-focused': { outline: 'none' },
    '&:focus-within::after': {
      position: 'absolute',
      inset: 0,
      zIndex: 200,
      border: '1px solid var(--accent)',
      content: '""',
      pointerEvents: 'none',
    },
    '.cm-scroller': { font: '13px/1.6 var(--mono)', fontVariantLigatures: 'none' },
    '.cm-content': { padding: '8px 0', outline: 'none' },
    '.cm-cursor': { borderLeftColor: 'var(--text)' },
    '.cm-gutters': { background: 'var(--panel)', color: 'var(--faint)', border: 'none' },
    '.cm-activeLine, .cm-activeLineGutter': { background: 'rgb(128 140 160 / 10%)' },
    '.cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground':
      {
        background: 'rgb(70 120 240 / 25%)',
      },
    '.cm-tooltip, .cm-panels': {
      background: 'var(--panel)',
      color: 'var(--text)',
      border: '1px solid var(--rule-strong)',
    },
    '.cm-button, .cm-textfield': {
      background: 'var(--sunken)',
      border: '1px solid var(--rule-strong)',
      borderRadius: '4px',
    },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.keyword, tags.processingInstruction], color: 'var(--code-keyword)' },
      { tag: tags.typeName, color: 'var(--code-type)' },
      { tag: [tags.string, tags.character], color: 'var(--code-string)' },
      { tag: [tags.number, tags.bool, tags.escape], color: 'var(--code-number)' },
      { tag: [tags.function(tags.variableName), tags.labelName], color: 'var(--code-function)' },
      { tag: tags.comment, color: 'var(--faint)' },
    ]),
  ),
];
