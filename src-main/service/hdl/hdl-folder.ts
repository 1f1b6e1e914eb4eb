import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '@core/common/errors';
import type { Files } from '@core/mechanisms/network/verilog/generate';
import { hashOf, withFile, writeWhole } from '../host/host-files';

/** Lists what was written, with hashes, so that a later export can tell its files from the user's. */
const MANIFEST = 'corewright-files.json';
const manifestSchema = z.strictObject({
  generated: z.record(z.string().regex(/^\w[\w.]*$/), z.string()),
});

const isPresent = (path: string): boolean =>
  lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** Nothing, for a folder, a link or a missing file. */
function hashOfFile(path: string): string | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.isFile()
    ? hashOf(readFileSync(path))
    : undefined;
}

function readManifest(path: string): Map<string, string> {
  if (!isPresent(path)) return new Map();
  try {
    return new Map(
      Object.entries(manifestSchema.parse(JSON.parse(readFileSync(path, 'utf8'))).generated),
    );
  } catch {
    throw new InputError(
      `${path} is not a list that Corewright wrote. Move it, or choose another folder.`,
    );
  }
}

/** Writes the files, or none of them if that would lose anything but an unedited earlier export. */
export function writeGenerated(folder: string, files: Files): void {
  const hashes = new Map([...files].map(([name, contents]) => [name, hashOf(contents)]));
  withFile('use the folder', folder, () => {
    if (existsSync(folder) && lstatSync(folder).isFile())
      throw new InputError(`${folder} is a file, not a folder.`);
    mkdirSync(folder, { recursive: true });
    const earlier = readManifest(join(folder, MANIFEST));
    const inTheWay = [...hashes].flatMap(([name, hash]) => {
      const path = join(folder, name);
      const found = hashOfFile(path);
      const isOurs = found !== undefined && (found === hash || found === earlier.get(name));
      return isOurs || !isPresent(path) ? [] : [name];
    });
    if (inTheWay.length > 0) {
      throw new InputError(
        `Nothing was written, because it would replace your own or edited files in ${folder}: ${inTheWay.join(', ')}. Move them, or choose another folder.`,
      );
    }
    for (const [name, hash] of earlier)
      if (!files.has(name) && hashOfFile(join(folder, name)) === hash) rmSync(join(folder, name));
  });
  for (const [name, contents] of files) writeWhole(join(folder, name), contents);
  const manifest = { generated: Object.fromEntries(hashes) };
  writeWhole(join(folder, MANIFEST), `${JSON.stringify(manifest, undefined, 2)}\n`);
}
