import { shallowRef, type ShallowRef } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import { connect, move, remove, type Point } from '@core/machine/system/editing';
import { GRID } from '@core/machine/system/layout';
import { neighbourOf, possibleWires } from '@core/machine/system/navigation';
import { splitEnd, wireKey, type Wire } from '@core/machine/system/system-file';
import { isCommandKey } from '../commands/commands';
import type { Pick } from '../widgets/QuickPick.vue';
import type { SystemEditor } from './editor';

const PAN_STEP = 80;
const ARROWS: Readonly<Record<string, Point>> = {
  arrowleft: { x: -1, y: 0 },
  arrowright: { x: 1, y: 0 },
  arrowup: { x: 0, y: -1 },
  arrowdown: { x: 0, y: 1 },
};

interface Canvas {
  place(type: string): void;
  pan(by: Point): void;
  /** Pans as little as it takes to show a component. */
  reveal(id: string): void;
  inspect(): void;
}

interface Question {
  title: string;
  picks: Pick[];
  empty: string;
}

const describeWire = ({ from, to }: Wire): string => `${from} → ${to}`;

/** The canvas is one tab stop, and these keys work in it. `shell/shortcuts.ts` lists them. */
export class CanvasKeys {
  /** What the user is being asked to choose. */
  readonly question: ShallowRef<Question | undefined> = shallowRef();

  constructor(
    private readonly editor: SystemEditor,
    private readonly canvas: Canvas,
  ) {}

  press(event: KeyboardEvent): void {
    const action = event.altKey ? undefined : this.actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  }

  /** The component selected last. */
  private get current(): string | undefined {
    const components = this.editor.selectedComponents;
    return this.editor.selection.value.findLast((id) => components.includes(id));
  }

  private actionOf(event: KeyboardEvent): (() => void) | undefined {
    const key = event.key.toLowerCase();
    const way = ARROWS[key] as Point | undefined;
    if (isCommandKey(event)) {
      if (!way) return undefined;
      if (!event.shiftKey) return () => this.nudge(way);
      return () => this.canvas.pan({ x: -way.x * PAN_STEP, y: -way.y * PAN_STEP });
    }
    if (way) return () => this.step(way, event.shiftKey);
    return {
      a: () => this.askComponent(),
      w: () => this.askWire(),
      u: () => this.askUnwire(),
      f: () => this.askName(event.shiftKey),
      enter: () => this.canvas.inspect(),
      escape: () => this.editor.select([]),
    }[key];
  }

  private select(id: string, adding: boolean): void {
    const others = adding ? this.editor.selection.value.filter((each) => each !== id) : [];
    this.editor.selection.value = [...others, id];
  }

  private step(way: Point, adding: boolean): void {
    const id = neighbourOf(this.editor.system.value, this.current, way);
    if (id === undefined) return;
    this.select(id, adding);
    this.canvas.reveal(id);
  }

  private nudge({ x, y }: Point): void {
    const { editor, current } = this;
    const chosen = editor.selectedComponents;
    const positions = editor.system.value.components
      .filter(({ id }) => chosen.includes(id))
      .map(({ id, position }): [string, Point] => [
        id,
        { x: position!.x + 2 * GRID * x, y: position!.y + 2 * GRID * y },
      ]);
    editor.apply(move(editor.system.value, new Map(positions)));
    if (current) this.canvas.reveal(current);
  }

  private askComponent(): void {
    const picks = CATALOGUE.components.map(({ type, title, group }) => ({
      label: title,
      detail: group,
      take: () => this.canvas.place(type),
    }));
    this.question.value = { title: 'Add a component', picks, empty: '' };
  }

  private askWire(): void {
    const { editor, current } = this;
    const wires = current ? possibleWires(editor.graph.value, current) : [];
    this.question.value = {
      title: `Wire ${current ?? 'a component'}`,
      empty: current ? 'No port here can take a wire of it.' : 'Select one first, with the arrows.',
      picks: wires.map((wire) => ({
        label: describeWire(wire),
        take: () => editor.apply(connect(CATALOGUE, editor.system.value, wire.from, wire.to)),
      })),
    };
  }

  private askUnwire(): void {
    const { editor, current } = this;
    const wires = editor.system.value.wires.filter(
      ({ from, to }) => !current || [from, to].some((end) => splitEnd(end)[0] === current),
    );
    this.question.value = {
      title: current ? `Remove a wire of ${current}` : 'Remove a wire',
      empty: 'There is none.',
      picks: wires.map((wire) => ({
        label: describeWire(wire),
        take: () => editor.apply(remove(editor.system.value, [], [wireKey(wire)])),
      })),
    };
  }

  private askName(adding: boolean): void {
    const { components, wires } = this.editor.system.value;
    const pick = (label: string, detail: string, id: string, shown: string): Pick => ({
      label,
      detail,
      take: () => {
        this.select(id, adding);
        this.canvas.reveal(shown);
      },
    });
    this.question.value = {
      title: adding ? 'Add to the selection' : 'Select a component or a wire',
      empty: 'The canvas is empty.',
      picks: [
        ...components.map(({ id, type }) => pick(id, type, id, id)),
        ...wires.map((wire) =>
          pick(describeWire(wire), 'wire', wireKey(wire), splitEnd(wire.from)[0]),
        ),
      ],
    };
  }
}
