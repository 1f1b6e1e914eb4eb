import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { z } from 'zod';
import { freshName } from '@core/common/text';
import type {
  BodyOf,
  DocumentKind,
  DocumentOf,
  ProjectDocument,
} from '@core/lab/documents/documents';
import { DEFAULT_MAX_CYCLES } from '@core/machine/system/simulation';
import type { ProjectState } from '@core/workbench/api';
import { isSameVersion } from '@core/workbench/document-versions';
import { call, onEvent } from '../service/api';
import { useSaving } from './saving';
import { useUndoing } from './undoing';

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
  const saving = useSaving({ adopt: adoptDocuments, replace });
  const undoing = useUndoing({
    shownId: () => get(view.value.page.document)?.id,
    get,
    put,
    remove,
    restore,
  });
  let savedView = '';

  function get(id: string | undefined): ProjectDocument | undefined {
    return documents.value.find((document) => document.id === id);
  }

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
    const shown = new Map(documents.value.map((each) => [each.id, each]));
    const isUnsaved = ({ id }: ProjectDocument): boolean => saving.unsaved.has(id);
    const next = stored.map((each) => {
      const own = shown.get(each.id);
      shown.delete(each.id);
      if (own && (isUnsaved(own) || isSameVersion(own, each))) return own;
      // A change made elsewhere is a step of its own, or it would be undone along with one made here.
      if (own) undoing.edited(own, each);
      return each;
    });
    documents.value = [...next, ...[...shown.values()].filter(isUnsaved)];
  }

  function adopt(state: ProjectState): void {
    const isCopy = state.copiedFrom === file.value.path;
    const isOther = !isCopy && state.path !== file.value.path;
    file.value = state;
    adoptDocuments(state.documents);
    if (isOther) {
      saving.forgetRuns();
      undoing.forget();
    }
    if (!isCopy) view.value = parseView(state.view);
    savedView = JSON.stringify(parseView(state.view));
    document.title = `${state.name} – Corewright`;
    saveView();
    void saving.save();
  }

  function replace(next: ProjectDocument): void {
    documents.value = documents.value.map((each) => (each.id === next.id ? next : each));
  }

  function update<Kind extends DocumentKind>(
    target: DocumentOf<Kind>,
    changes: Partial<Pick<DocumentOf<Kind>, 'name' | 'body'>>,
  ): void {
    const before = get(target.id);
    if (!before) return;
    const after = { ...before, ...changes } as ProjectDocument;
    replace(after);
    saving.edit(before, after);
    undoing.edited(before, after, performance.now());
  }

  /** Goes back to a version. Another document may have taken its name meanwhile. */
  function put(version: ProjectDocument): void {
    const before = get(version.id)!;
    const after = version.name === before.name ? version : withFreeName(version);
    replace(after);
    saving.edit(before, after);
  }

  function withFreeName(document: ProjectDocument): ProjectDocument {
    const others = all(document.kind).filter(({ id }) => id !== document.id);
    return {
      ...document,
      name: freshName(
        document.name,
        others.map(({ name }) => name),
      ),
    };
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
    if (!find(kind, created.id)) documents.value = [...documents.value, created as ProjectDocument];
    return created;
  }

  async function remove(id: string): Promise<void> {
    // An edit that arrived later would put the document back.
    await saving.save();
    await call('document.remove', { id });
    saving.unsaved.delete(id);
    documents.value = documents.value.filter((document) => document.id !== id);
    if (view.value.page.document === id) go({ view: 'welcome' });
  }

  /** The window's version counts, since it may have edits that the file never got. */
  async function restore(version: ProjectDocument): Promise<void> {
    adoptDocuments(await call('document.restore', { id: version.id }));
    put(withFreeName(version));
    if (view.value.page.view === 'welcome') show(version);
  }

  function go(page: Page): void {
    view.value.page = page;
  }

  function show({ kind, id }: Pick<ProjectDocument, 'kind' | 'id'>): void {
    if (kind === 'system' || kind === 'program') view.value[kind] = id;
    go({ view: kind, document: id });
  }

  function saveView(): void {
    const text = JSON.stringify(view.value);
    // Nothing of the user's is lost with a view, and a read-only project stays usable.
    if (text !== savedView)
      call('project.setView', { view: (savedView = text) }).catch(() => undefined);
  }

  watch(() => JSON.stringify(view.value), saveView);
  onEvent('project', ({ project }) => adopt(project));
  onEvent('outside', (event) => adoptDocuments(event.documents));

  return {
    file,
    documents,
    view,
    unsaved: saving.unsaved,
    saveError: saving.error,
    system,
    program,
    all,
    find,
    adopt,
    flush: saving.flush,
    mayLeave: saving.mayLeave,
    annotate: saving.annotate,
    update,
    add,
    remove: undoing.remove,
    canTake: undoing.can,
    take: undoing.take,
    go,
    show,
  };
});
