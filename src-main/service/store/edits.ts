import { randomUUID } from 'node:crypto';
import { freshName } from '@core/common/text';
import { isSameVersion, type DocumentVersion } from '@core/workbench/document-versions';
import type { Project } from './project';

/**
 * Saves an edit that was made to `base`. If another window or a command has changed the document
 * since, their version is kept beside it, and what to tell the user is returned.
 */
export function saveEdit(
  project: Project,
  id: string,
  edit: Omit<DocumentVersion, 'kind'>,
  base: DocumentVersion,
): string | undefined {
  const mine = { ...edit, kind: base.kind };
  return project.atomically(() => {
    const stored = project.findDocument(id);
    if (!stored) {
      project.addDocument({ ...mine, id });
      return `"${mine.name}" was not in the project any more. It has been put back, with your change.`;
    }
    project.updateDocument(id, mine.name, mine.body);
    if (isSameVersion(stored, base) || isSameVersion(stored, mine)) return undefined;
    const name = freshName(
      `${stored.name.slice(0, 170)} (changed elsewhere)`,
      project.documents().map((document) => document.name),
    );
    project.addDocument({ ...stored, id: randomUUID(), name });
    return `"${mine.name}" was also changed by another window or a command. That version is kept as "${name}".`;
  });
}
