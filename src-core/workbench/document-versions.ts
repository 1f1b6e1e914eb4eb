import { DOCUMENT_SCHEMAS, type DocumentKind } from '../lab/documents/documents';

/** A document as it was at some time. */
export interface DocumentVersion {
  kind: DocumentKind;
  name: string;
  body: unknown;
}

/**
 * The schema fills in defaults and orders the keys, as it does before a document is stored. The
 * identities that the service notes in charts and claims are nobody's edit.
 */
function canonical({ kind, name, body }: DocumentVersion): string {
  return JSON.stringify(
    [kind, name, DOCUMENT_SCHEMAS[kind].safeParse(body).data ?? body],
    (key, value: unknown) => (key === 'identities' ? undefined : value),
  );
}

export function isSameVersion(one: DocumentVersion, other: DocumentVersion): boolean {
  return canonical(one) === canonical(other);
}
