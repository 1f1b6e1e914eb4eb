import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowRef, watch } from 'vue';
import { z } from 'zod';
import { messageOf } from '@core/engine/errors';
import { DEFAULT_MAX_CYCLES } from '@core/system/simulation';
import type { ProjectState } from '@core/workbench/api';
import type { BodyOf, DocumentKind, DocumentOf, ProjectDocument } from '@core/workbench/documents';
import { freshName } from '@core/workbench/text';
import { call, onEvent } from '../service/api';

const pageSchema = z.object({
  /** A kind of document, or one of the other views. */
  view: z.string(),
  document: z.string().optional(),
  tab: z.string().optional(),
  runs: z.array(z.number()).optional(),
});

/** What the window shows, and what the Run button would run. It is saved with the project. */
const viewSchema = z.object({
  page: pageSchema.catch({ view: 'welcome' }),
  system: z.string().optional().catch(undefined),
  program: z.string().optional().catch(undefined),
  seed: z.number().catch(0),
  maxCycles: z.number().catch(DEFAULT_MAX_CYCLES),
});

export type Page = z.infer<typeof pageSchema>;

function parseView(text: string): z.infer<typeof viewSchema> {
  try {
    return viewSchema.parse(JSON.parse(text));
  } catch {
    return viewSchema.parse({});
  }
}

/** The open project. Documents are replaced whole, never changed in place, and saved at once. */
export const useProject = defineStore('project', () => {
  const file = shallowRef<Pick<ProjectState, 'path' | 'name' | 'recent'>>({
    path: '',
    name: '',
    recent: [],
  });
  const documents = shallowRef<ProjectDocument[]>([]);
  const view = ref(parseView(''));
  const unsaved = reactive(new Set<string>());
  const saveError = ref<string>();
  let saving: Promise<void> = Promise.resolve();
  let savedView = '';

  function all<Kind extends DocumentKind>(kind: Kind): DocumentOf<Kind>[] {
    return documents.value.filter((document) => document.kind === kind) as DocumentOf<Kind>[];
  }

  function find<Kind extends DocumentKind>(
    kind: Kind,
    id: string | undefined,
  ): DocumentOf<Kind> | undefined {
    return all(kind).find((document) => document.id === id);
  }

  const system = computed(() => find('system', view.value.system) ?? all('system').at(0));
  const program = computed(() => find('program', view.value.program) ?? all('program').at(0));

  /** Edits that are not saved yet win over the file. That is also how Save As rescues them. */
  function adoptDocuments(stored: readonly ProjectDocument[]): void {
    documents.value = stored.map(
      (each) => (unsaved.has(each.id) && find(each.kind, each.id)) || each,
    ) as ProjectDocument[];
  }

  function adopt(state: ProjectState): void {
    file.value = state;
    adoptDocuments(state.documents);
    view.value = parseView(state.view);
    savedView = JSON.stringify(view.value);
    document.title = `${state.name} – Corewright`;
    saving = saving.then(save);
  }

  async function save(): Promise<void> {
    try {
      for (const id of [...unsaved]) {
        const sent = documents.value.find((document) => document.id === id);
        if (sent) await call('document.update', { id, name: sent.name, body: sent.body });
        if (documents.value.find((document) => document.id === id) === sent) unsaved.delete(id);
      }
      saveError.value = undefined;
    } catch (error) {
      saveError.value = messageOf(error);
    }
  }

  /** Resolves once every edit so far is in the file, and fails if one cannot be put there. */
  async function flush(): Promise<void> {
    await (saving = saving.then(save));
    if (saveError.value) throw saveError.value;
  }

  function update<Kind extends DocumentKind>(
    target: DocumentOf<Kind>,
    changes: Partial<Pick<DocumentOf<Kind>, 'name' | 'body'>>,
  ): void {
    documents.value = documents.value.map((each) =>
      each.id === target.id ? ({ ...each, ...changes } as ProjectDocument) : each,
    );
    unsaved.add(target.id);
    saving = saving.then(save);
  }

  /** Adds a document under a name that no other of its kind has. */
  async function add<Kind extends DocumentKind>(
    kind: Kind,
    wanted: string,
    body: BodyOf<Kind>,
  ): Promise<DocumentOf<Kind>> {
    const name = freshName(
      wanted.trim().slice(0, 190) || kind,
      all(kind).map((document) => document.name),
    );
    const created = { id: crypto.randomUUID(), kind, name, body };
    await call('document.create', created);
    documents.value = [...documents.value, created as ProjectDocument];
    return created;
  }

  async function remove(id: string): Promise<void> {
    await call('document.remove', { id });
    documents.value = documents.value.filter((document) => document.id !== id);
    if (view.value.page.document === id) go({ view: 'welcome' });
  }

  function go(page: Page): void {
    view.value.page = page;
  }

  function show({ kind, id }: Pick<ProjectDocument, 'kind' | 'id'>): void {
    if (kind === 'system' || kind === 'program') view.value[kind] = id;
    go({ view: kind, document: id });
  }

  watch(
    () => JSON.stringify(view.value),
    (text) => {
      // Nothing of the user's is lost with a view, and a read-only project stays usable.
      if (text !== savedView)
        call('project.setView', { view: (savedView = text) }).catch(() => undefined);
    },
  );
  onEvent('project', ({ project }) => adopt(project));
  onEvent('outside', (event) => adoptDocuments(event.documents));
  window.addEventListener('beforeunload', () => {
    for (const { id, name, body } of documents.value)
      if (unsaved.has(id)) void call('document.update', { id, name, body });
  });

  return {
    file,
    documents,
    view,
    unsaved,
    saveError,
    system,
    program,
    all,
    find,
    adopt,
    flush,
    update,
    add,
    remove,
    go,
    show,
  };
});
