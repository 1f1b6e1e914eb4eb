import { computed, ref, type ComputedRef, type Ref } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import type { DocumentOf } from '@core/lab/documents/documents';
import * as editing from '@core/machine/system/editing';
import { SystemGraph, type Problem } from '@core/machine/system/graph';
import { GRID, withPositions } from '@core/machine/system/layout';
import {
  formatSystem,
  parseSystem,
  SYSTEM_FORMAT,
  wireKey,
  type SystemFile,
} from '@core/machine/system/system-file';
import { findProblems } from '@core/machine/system/validate';
import { useProject } from '../stores/project';

const PASTE_SHIFT = 4 * GRID;

/** Moving components changes nothing in the graph, which is slow to make and show for a large system. */
function differsInPlacesAlone(a: SystemFile, b: SystemFile): boolean {
  return (
    a.wires === b.wires &&
    a.components.length === b.components.length &&
    a.components.every(({ id, type, parameters }, at) => {
      const other = b.components[at];
      return id === other.id && type === other.type && parameters === other.parameters;
    })
  );
}

/** One system being edited: its selection, and every change to it. */
export class SystemEditor {
  readonly system: ComputedRef<SystemFile>;
  readonly graph: ComputedRef<SystemGraph>;
  readonly problems: ComputedRef<Problem[]>;
  /** Component ids and wire keys. */
  readonly selection: Ref<string[]> = ref([]);

  constructor(private readonly document: () => DocumentOf<'system'>) {
    const { id } = document();
    // The store has the newest body a tick before the view's property does.
    this.system = computed(() =>
      withPositions(CATALOGUE, (useProject().find('system', id) ?? document()).body),
    );
    const unplaced = computed((last?: SystemFile) =>
      last && differsInPlacesAlone(last, this.system.value) ? last : this.system.value,
    );
    this.graph = computed(() => new SystemGraph(CATALOGUE, unplaced.value));
    this.problems = computed(() => findProblems(this.graph.value));
  }

  get selectedComponents(): string[] {
    return this.system.value.components
      .map(({ id }) => id)
      .filter((id) => this.selection.value.includes(id));
  }

  apply(next: SystemFile): void {
    if (JSON.stringify(next) === JSON.stringify(this.system.value)) return;
    useProject().update(this.document(), { body: next });
  }

  add(type: string, position: editing.Point): void {
    this.insert({ components: [{ id: type, type, parameters: {}, position }], wires: [] });
  }

  select(ids: string[]): void {
    const { value } = this.selection;
    if (ids.length !== value.length || ids.some((id) => !value.includes(id)))
      this.selection.value = ids;
  }

  selectAll(): void {
    const { components, wires } = this.system.value;
    this.selection.value = [...components.map(({ id }) => id), ...wires.map(wireKey)];
  }

  deleteSelection(): void {
    this.apply(editing.remove(this.system.value, this.selection.value, this.selection.value));
    this.selection.value = [];
  }

  /** The selection as a system file, which is also what the clipboard holds. */
  copy(): string | undefined {
    const ids = this.selectedComponents;
    return ids.length > 0 ? formatSystem(editing.extract(this.system.value, ids)) : undefined;
  }

  paste(text: string | undefined): void {
    if (!text?.includes(SYSTEM_FORMAT)) return;
    const part = withPositions(CATALOGUE, parseSystem(text, 'The clipboard'));
    const taken = new Set(
      this.system.value.components.map(({ position }) => `${position!.x},${position!.y}`),
    );
    const shifted = (by: number): SystemFile['components'] =>
      part.components.map((entry) => ({
        ...entry,
        position: { x: entry.position!.x + by, y: entry.position!.y + by },
      }));
    let shift = 0;
    while (shifted(shift).some(({ position }) => taken.has(`${position!.x},${position!.y}`)))
      shift += PASTE_SHIFT;
    this.insert({ ...part, components: shifted(shift) });
  }

  private insert(part: Pick<SystemFile, 'components' | 'wires'>): void {
    const { system, ids } = editing.insert(this.system.value, part);
    this.apply(system);
    this.selection.value = ids;
  }
}
