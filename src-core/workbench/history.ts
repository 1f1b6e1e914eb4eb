import type { ProjectDocument } from '../lab/documents/documents';
import { continues, differences, textEditOf, type TextEdit } from './typing';

/** Of each document. */
export const MAX_STEPS = 200;
export const TYPING_PAUSE_MS = 1000;

export type Direction = 'undo' | 'redo';

export interface Step {
  action: 'edit' | 'delete';
  /** The version that taking the step leads to, or that was deleted. */
  document: ProjectDocument;
}

/**
 * What can be undone and redone in a project. An edit is within reach while its document is shown, so
 * that nothing changes out of sight. A deletion is within reach everywhere.
 */
export class History {
  private readonly steps: Record<Direction, Step[]> = { undo: [], redo: [] };
  private typing: { id: string; edit: TextEdit; time: number } | undefined = undefined;

  /** `time` is in milliseconds. Without one, the edit is a step of its own. */
  edited(before: ProjectDocument, after: ProjectDocument, time?: number): void {
    const found = differences(before, after);
    if (found.length === 0) return;
    const { id } = before;
    const edit = textEditOf(found);
    const last = this.typing;
    const joins =
      edit &&
      time !== undefined &&
      last?.id === id &&
      time - last.time < TYPING_PAUSE_MS &&
      continues(last.edit, edit);
    if (!joins) this.add({ action: 'edit', document: before });
    this.typing = edit && time !== undefined ? { id, edit, time } : undefined;
  }

  deleted(document: ProjectDocument): void {
    this.add({ action: 'delete', document });
  }

  /** `shown` is the id of the document in view, if one is. */
  next(direction: Direction, shown: string | undefined): Step | undefined {
    return this.steps[direction].findLast(
      ({ action, document }) => action === 'delete' || document.id === shown,
    );
  }

  /** Notes that a step has been taken, away from the version `left`. */
  taken(direction: Direction, step: Step, left: ProjectDocument): void {
    this.steps[direction] = this.steps[direction].filter((each) => each !== step);
    this.steps[direction === 'undo' ? 'redo' : 'undo'].push({ ...step, document: left });
    this.typing = undefined;
  }

  private add(step: Step): void {
    const { steps } = this;
    const isOwn = ({ document }: Step): boolean => document.id === step.document.id;
    // After other work, a redo that deletes something would come as a surprise.
    steps.redo = steps.redo.filter((each) => !isOwn(each) && each.action === 'edit');
    steps.undo.push(step);
    if (steps.undo.filter(isOwn).length > MAX_STEPS)
      steps.undo.splice(steps.undo.findIndex(isOwn), 1);
    this.typing = undefined;
  }
}
