import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../host/host-files';

/** A blob of a batch folder. A copy that changed its line ends is undone, which the hash confirms. */
export function readBlob(folder: string, hash: string): Buffer {
  const path = join(folder, 'blobs', hash);
  const found = readFileSync(path);
  const isRight = (bytes: Buffer): boolean => hashOf(bytes) === hash;
  if (isRight(found)) return found;
  const text = found.toString('latin1');
  const restored = [text.replaceAll('\r\n', '\n'), text.replaceAll('\n', '\r\n')]
    .map((each) => Buffer.from(each, 'latin1'))
    .find(isRight);
  if (restored) return restored;
  throw new Error(`${path} is damaged. Copy the folder again, in binary mode.`);
}
