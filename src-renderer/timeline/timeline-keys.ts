import { openDebugger } from '../debugger/opening';
import type { Timeline } from './timeline';

interface KeyBinding {
  /** As `KeyboardEvent.key` has them, in lower case for letters. */
  keys: string[];
  /** `index` says which of the keys it was. */
  act(timeline: Timeline, index: number, shifted: boolean): unknown;
}

const ZOOM_STEP = 1.6;
const PAGE = 12;
const signOf = (index: number): 1 | -1 => (index % 2 === 0 ? -1 : 1);

/** `shell/shortcuts.ts` lists them for the user. */
const KEYS: readonly KeyBinding[] = [
  {
    keys: ['s', 'w', '-', '+', '_', '='],
    act: (timeline, index) => timeline.zoom(ZOOM_STEP ** signOf(index)),
  },
  {
    keys: ['a', 'd'],
    act: ({ viewport }, index) => viewport.pan((signOf(index) * viewport.length) / 6),
  },
  {
    keys: ['0', 'r', 'z'],
    act: (timeline, index) =>
      [
        () => timeline.viewport.show(timeline.viewport.whole),
        () => timeline.showRegion(),
        () => timeline.zoomToChoice(),
      ][index](),
  },
  {
    keys: ['ArrowLeft', 'ArrowRight'],
    act: (timeline, index, shifted) =>
      shifted
        ? timeline.stepInterval(signOf(index))
        : timeline.goTo(
            timeline.focus +
              signOf(index) * Math.max(1, Math.round(timeline.viewport.length / 100)),
          ),
  },
  {
    keys: ['Home', 'End'],
    act: (timeline, index) => timeline.goTo(signOf(index) * Infinity),
  },
  {
    keys: ['ArrowUp', 'ArrowDown', 'PageUp', 'PageDown'],
    act: (timeline, index) => timeline.moveRows(signOf(index) * (index < 2 ? 1 : PAGE)),
  },
  {
    keys: [' '],
    act: (timeline) => timeline.toggle(timeline.row.value.group),
  },
  {
    keys: ['p', 'n'],
    act: (timeline, index) => timeline.stepEvent(signOf(index)),
  },
  {
    keys: ['k'],
    act: ({ kind, kinds }) => (kind.value = kinds[(kinds.indexOf(kind.value!) + 1) % kinds.length]),
  },
  {
    keys: ['b'],
    act: ({ debugPlace }) => debugPlace && openDebugger(debugPlace),
  },
  {
    keys: ['Escape'],
    act: (timeline) => timeline.clearCursor(),
  },
];

export function pressKey(timeline: Timeline, event: KeyboardEvent): void {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const binding = KEYS.find(({ keys }) => keys.includes(key));
  if (!binding || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  binding.act(timeline, binding.keys.indexOf(key), event.shiftKey);
}
