import {
  RangeSet,
  StateEffect,
  StateField,
  type EditorState,
  type Extension,
} from '@codemirror/state';
import { Decoration, EditorView, gutter, GutterMarker, lineNumbers } from '@codemirror/view';

export interface SourceMarks {
  /** The line of the chosen frame, and whether the thread is in a call from it. */
  current?: { line: number; isCaller: boolean };
  /** Whether each line's breakpoint is on. */
  breakpoints: ReadonlyMap<number, boolean>;
  /** Who else is at a line. */
  others: ReadonlyMap<number, string>;
  /** The lines that have code. */
  possible: readonly number[];
}

export const setMarks = StateEffect.define<SourceMarks>();

const marksField = StateField.define<SourceMarks>({
  create: () => ({ breakpoints: new Map(), others: new Map(), possible: [] }),
  update: (marks, { effects }) => effects.find((effect) => effect.is(setMarks))?.value ?? marks,
});

class Dot extends GutterMarker {
  constructor(override readonly elementClass: string) {
    super();
  }
}

const DOTS = {
  on: new Dot('cm-stop on'),
  off: new Dot('cm-stop off'),
  possible: new Dot('cm-stop'),
};

/** An edited or imported file may be shorter than its line table says. */
const startOf = ({ doc }: EditorState, line: number): number[] =>
  line >= 1 && line <= doc.lines ? [doc.line(line).from] : [];

function dots({ state }: EditorView): RangeSet<GutterMarker> {
  const { breakpoints, possible } = state.field(marksField);
  const ranges = [...new Set([...possible, ...breakpoints.keys()])].flatMap((line) => {
    const dot = breakpoints.has(line) ? DOTS[breakpoints.get(line) ? 'on' : 'off'] : DOTS.possible;
    return startOf(state, line).map((from) => dot.range(from));
  });
  return RangeSet.of(ranges, true);
}

const lineLooks = EditorView.decorations.compute([marksField], (state) => {
  const { current, others } = state.field(marksField);
  const looks: [number, Parameters<typeof Decoration.line>[0]][] = [...others].map(
    ([line, names]) => [line, { attributes: { 'data-others': names } }],
  );
  if (current)
    looks.push([current.line, { class: current.isCaller ? 'cm-here caller' : 'cm-here' }]);
  return Decoration.set(
    looks.flatMap(([line, look]) =>
      startOf(state, line).map((from) => Decoration.line(look).range(from)),
    ),
    true,
  );
});

const theme = EditorView.theme({
  '.cm-scroller': { fontSize: '12px !important' },
  '.cm-gutter': { cursor: 'pointer' },
  '.cm-stops': { width: '18px' },
  '.cm-stop::after': {
    content: '""',
    display: 'block',
    width: '10px',
    height: '10px',
    margin: '4.5px 0 0 6px',
    borderRadius: '50%',
    background: 'var(--rule-strong)',
    scale: '0.4',
  },
  '.cm-stop:hover::after': { scale: '1' },
  '.cm-stop.on::after': { background: 'var(--bad)', scale: '1' },
  '.cm-stop.off::after': {
    background: 'none',
    border: '1.5px solid var(--bad)',
    boxSizing: 'border-box',
    scale: '1',
  },
  '.cm-line.cm-here': { background: 'var(--accent-wash)', boxShadow: 'inset 3px 0 var(--accent)' },
  '.cm-line.cm-here.caller': { boxShadow: 'inset 3px 0 var(--rule-strong)' },
  '&:not(.cm-focused) .cm-activeLine:not(.cm-here)': { background: 'none' },
  '.cm-line[data-others]::after': {
    content: 'attr(data-others)',
    marginLeft: '12px',
    padding: '0 6px',
    borderRadius: '8px',
    background: 'var(--sunken)',
    color: 'var(--faint)',
    font: '11px var(--sans)',
  },
});

/** Line numbers and a gutter of breakpoints, where a click calls `toggle`, and the marks on lines. */
export function sourceMarks(toggle: (line: number) => void): Extension {
  const domEventHandlers = {
    mousedown({ state }: EditorView, { from }: { from: number }): boolean {
      toggle(state.doc.lineAt(from).number);
      return true;
    },
  };
  return [
    marksField,
    gutter({ class: 'cm-stops', markers: dots, domEventHandlers }),
    lineNumbers({ domEventHandlers }),
    lineLooks,
    theme,
  ];
}
