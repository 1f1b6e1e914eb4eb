import { ref, shallowReactive, type Ref } from 'vue';
import { messageOf } from '@core/common/errors';
import type { ProjectDocument } from '@core/lab/documents/documents';
import type { RequestOf } from '@core/workbench/api';
import { confirm, showError, showNotice, showWarning } from '../page/feedback';
import { call } from '../service/api';

interface Edit {
  /** What the file is believed to hold. */
  base: ProjectDocument;
  latest: ProjectDocument;
}

type Annotation = Omit<RequestOf<'run.annotate'>, 'ids'>;

export interface Saving {
  /** By document id. */
  unsaved: Map<string, Edit>;
  /** Why the last attempt failed. */
  error: Ref<string | undefined>;
  edit(before: ProjectDocument, after: ProjectDocument): void;
  annotate(run: number, changes: Annotation): void;
  /** The numbers of runs mean nothing in another project. */
  forgetRuns(): void;
  save(): Promise<void>;
  /** Resolves once every edit so far is in the file, and fails if one cannot be put there. */
  flush(): Promise<void>;
  /** Whether another project may be opened: all is saved, or the user has let it go. */
  mayLeave(): Promise<boolean>;
}

const RETRY_MS = 3000;
/** A save that has taken this long may well fail, as on a locked file. */
const SLOW_SAVE_MS = 1000;

const requestFor = ({ base, latest }: Edit): RequestOf<'document.update'> => ({
  id: latest.id,
  name: latest.name,
  body: latest.body,
  base: { kind: base.kind, name: base.name, body: base.body },
});

interface Shown {
  /** Hears what the file has, after a clash with a change made elsewhere. */
  adopt(stored: ProjectDocument[]): void;
  /** Puts a document back as it was, when the user lets an edit go. */
  replace(document: ProjectDocument): void;
}

/** Holds each edit until it is in the file. */
export function useSaving(shown: Shown): Saving {
  const unsaved = shallowReactive(new Map<string, Edit>());
  const annotations = new Map<number, Annotation>();
  const error = ref<string>();
  let queue: Promise<void> = Promise.resolve();
  let retry: number | undefined;
  let underWay: { document: ProjectDocument; since: number } | undefined;

  async function saveDocument(id: string): Promise<void> {
    const sent = unsaved.get(id);
    if (!sent) return;
    underWay = { document: sent.latest, since: performance.now() };
    const clash = await call('document.update', requestFor(sent)).finally(
      () => (underWay = undefined),
    );
    const now = unsaved.get(id);
    if (now === sent) unsaved.delete(id);
    else if (now) unsaved.set(id, { base: sent.latest, latest: now.latest });
    if (!clash) return;
    shown.adopt(clash.documents);
    showWarning(clash.message);
  }

  async function saveAnnotation(run: number): Promise<void> {
    const sent = annotations.get(run);
    if (sent) await call('run.annotate', { ids: [run], ...sent });
    if (annotations.get(run) === sent) annotations.delete(run);
  }

  async function saveAll(): Promise<void> {
    let failure: string | undefined;
    const fail = (reason: unknown): void => void (failure = messageOf(reason));
    for (const id of [...unsaved.keys()]) await saveDocument(id).catch(fail);
    for (const run of [...annotations.keys()]) await saveAnnotation(run).catch(fail);
    if (failure && !error.value)
      showError(`${failure}\nYour changes stay in this window, which keeps trying to save them.`);
    if (!failure && error.value) showNotice('Your changes are saved now.');
    error.value = failure;
    window.clearTimeout(retry);
    if (failure) retry = window.setTimeout(save, RETRY_MS);
  }

  const save = (): Promise<void> => (queue = queue.then(saveAll));

  window.addEventListener('beforeunload', (event) => {
    const isSlow = underWay && performance.now() - underWay.since > SLOW_SAVE_MS;
    if (error.value || isSlow) {
      event.preventDefault();
      // Chromium 114 heeds only this.
      event.returnValue = 'Some changes are not saved.';
      return;
    }
    // The last keystrokes cannot wait for their turn.
    for (const { base, latest } of unsaved.values()) {
      const sent = underWay?.document.id === latest.id ? underWay.document : base;
      if (sent !== latest) void call('document.update', requestFor({ base: sent, latest }));
    }
    for (const run of annotations.keys()) void saveAnnotation(run);
  });

  return {
    unsaved,
    error,
    save,
    edit(before, after) {
      unsaved.set(after.id, { base: unsaved.get(after.id)?.base ?? before, latest: after });
      void save();
    },
    annotate(run, changes) {
      annotations.set(run, { ...annotations.get(run), ...changes });
      void save();
    },
    forgetRuns: () => annotations.clear(),
    async flush() {
      await save();
      if (error.value) throw error.value;
    },
    async mayLeave() {
      await save();
      if (!error.value) return true;
      const reason = `${error.value} To keep the changes, cancel and use Save As.`;
      if (!(await confirm('Leave without saving?', reason, 'Lose changes'))) return false;
      for (const { base } of unsaved.values()) shown.replace(base);
      unsaved.clear();
      annotations.clear();
      error.value = undefined;
      return true;
    },
  };
}
