import { InputError } from '@core/common/errors';
import { MAX_FILE_SIZE, type StoredFile } from '@core/common/program';
import { formatSize } from '@core/common/sizes';
import type { NamedBytes } from '@core/machine/os/files';
import { call, desktop, unwrap } from './api';

export async function readFiles(files: Iterable<File>): Promise<NamedBytes[]> {
  return Promise.all(
    [...files].map(async (file) => {
      if (file.size > MAX_FILE_SIZE)
        throw new InputError(`${file.name} is larger than ${formatSize(MAX_FILE_SIZE)}.`);
      return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
    }),
  );
}

/** Asks the user for files. There are none if the user cancels. */
export function pickFiles(): Promise<NamedBytes[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  return new Promise((resolve) => {
    input.addEventListener('change', () => resolve(readFiles(input.files ?? [])));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  });
}

export async function saveFile(name: string, contents: string | Uint8Array): Promise<void> {
  const bytes = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
  const safeName = name.replace(/[\\/:*?"<>|\p{Cc}]/gu, '_');
  if (desktop) {
    unwrap(await desktop.saveFile(safeName, bytes));
    return;
  }
  const href = URL.createObjectURL(new Blob([bytes as BlobPart]));
  Object.assign(document.createElement('a'), { href, download: safeName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += 8192)
    pieces.push(String.fromCharCode(...bytes.subarray(at, at + 8192)));
  return btoa(pieces.join(''));
}

export function fromBase64(text: string): Uint8Array {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  // A plain loop, since a recording has many megabytes.
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

export async function storeFile({ name, bytes }: NamedBytes): Promise<StoredFile> {
  return { name, size: bytes.length, blob: await call('blob.put', { base64: toBase64(bytes) }) };
}

export async function saveStoredFile({ name, blob }: StoredFile): Promise<void> {
  await saveFile(name, fromBase64(await call('blob.get', { hash: blob })));
}

export const textToBase64 = (text: string): string => toBase64(new TextEncoder().encode(text));
