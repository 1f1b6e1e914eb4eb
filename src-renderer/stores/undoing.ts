import { shallowRef, triggerRef } from 'vue';
import type { ProjectDocument } from '@core/lab/documents/documents';
import { History, type Direction, type Step } from '@core/workbench/history';
import { showNotice, showOffer } from '../page/feedback';

export interface Undoing {
  edited(before: ProjectDocument, after: ProjectDocument, time?: number): void;
  /** Deletes a document, in a way that can be undone. */
  remove(id: string): Promise<void>;
  can(direction: Direction): boolean;
  take(direction: Direction): Promise<void>;
  /** For when another project is opened. */
  forget(): void;
}

/** What undoing does to the project. None of it is noted in the history. */
interface Documents {
  shownId(): string | undefined;
  get(id: string): ProjectDocument | undefined;
  put(version: ProjectDocument): void;
  remove(id: string): Promise<void>;
  restore(version: ProjectDocument): Promise<void>;
}

const describe = ({ kind, name }: ProjectDocument): string => `The ${kind} “${name}”`;

/** Undo and redo, for every kind of document. */
export function useUndoing(documents: Documents): Undoing {
  const history = shallowRef(new History());
  let queue: Promise<unknown> = Promise.resolve();
  let withdrawOffer: (() => void) | undefined;

  /** A deletion waits for the service, and a key that is held down does not. */
  function inTurn(work: () => Promise<void>): Promise<void> {
    const done = queue.then(work).finally(() => triggerRef(history));
    queue = done.catch(() => undefined);
    return done;
  }

  async function remove(document: ProjectDocument): Promise<void> {
    await documents.remove(document.id);
    withdrawOffer?.();
    withdrawOffer = showOffer(`${describe(document)} is deleted.`, 'Undo', () =>
      inTurn(() => take('undo', history.value.next('undo', undefined))),
    );
  }

  async function take(direction: Direction, step: Step | undefined): Promise<void> {
    if (!step) return;
    const present = documents.get(step.document.id);
    if (step.action === 'edit') {
      documents.put(step.document);
    } else if (direction === 'redo') {
      if (present) await remove(present);
    } else if (!present) {
      await documents.restore(step.document);
      withdrawOffer?.();
      showNotice(`${describe(documents.get(step.document.id)!)} is back.`);
    }
    history.value.taken(direction, step, present ?? step.document);
  }

  const next = (direction: Direction): Step | undefined =>
    history.value.next(direction, documents.shownId());

  return {
    edited(before, after, time) {
      history.value.edited(before, after, time);
      triggerRef(history);
    },
    remove: (id) =>
      inTurn(async () => {
        const document = documents.get(id);
        if (!document) return;
        await remove(document);
        history.value.deleted(document);
      }),
    can: (direction) => next(direction) !== undefined,
    take: (direction) => inTurn(() => take(direction, next(direction))),
    forget() {
      withdrawOffer?.();
      history.value = new History();
    },
  };
}
