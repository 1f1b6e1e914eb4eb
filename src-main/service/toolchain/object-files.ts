// Reads the symbols of object files and archives that the bundled tools wrote.
import { readFile } from 'node:fs/promises';

export interface ObjectSymbols {
  defined: string[];
  /** Weak references are left out, since they bring nothing in from a library. */
  needed: string[];
}

const SECTION_HEADER_SIZE = 40;
const SYMBOL_SIZE = 16;
const SYMBOL_TABLE = 2;
const [LOCAL, GLOBAL] = [0, 1];
const ARCHIVE_START = '!<arch>\n'.length;
const MEMBER_HEADER_SIZE = 60;

const textAt = (bytes: Buffer, at: number, end: string = '\0'): string =>
  bytes.toString('utf8', at, bytes.indexOf(end, at));

export function symbolsOf(object: Buffer): ObjectSymbols {
  const word = (at: number): number => object.readUInt32LE(at);
  const headers = Array.from(
    { length: object.readUInt16LE(48) },
    (_, index) => word(32) + index * SECTION_HEADER_SIZE,
  );
  const symbols: ObjectSymbols = { defined: [], needed: [] };
  const table = headers.find((header) => word(header + 4) === SYMBOL_TABLE);
  if (table === undefined) return symbols;
  const names = word(headers[word(table + 24)] + 16);
  for (let at = word(table + 16), end = at + word(table + 20); at < end; at += SYMBOL_SIZE) {
    const binding = object[at + 12] >> 4;
    if (binding === LOCAL) continue;
    const name = textAt(object, names + word(at));
    if (object.readUInt16LE(at + 14) !== 0) symbols.defined.push(name);
    else if (binding === GLOBAL) symbols.needed.push(name);
  }
  return symbols;
}

/** Whether these objects are a whole program, with its own `_start`, that needs no library. */
export async function standsAlone(paths: readonly string[]): Promise<boolean> {
  const objects = await Promise.all(paths.map(async (path) => symbolsOf(await readFile(path))));
  const defined = new Set(objects.flatMap((each) => each.defined));
  return ['_start', ...objects.flatMap((each) => each.needed)].every((name) => defined.has(name));
}

/** For each symbol of an archive, in its order, the first member that defines it. */
export function indexOfArchive(archive: Buffer): Map<string, string> {
  const sizeAt = (header: number): number =>
    Number(archive.toString('latin1', header + 48, header + 58));
  // The index is the first member, and the table of long names the second.
  const index = ARCHIVE_START + MEMBER_HEADER_SIZE;
  const longNames = index + 2 * Math.ceil(sizeAt(ARCHIVE_START) / 2) + MEMBER_HEADER_SIZE;
  const memberAt = (header: number): string => {
    const name = archive.toString('latin1', header, header + 16).trim();
    return name.startsWith('/')
      ? textAt(archive, longNames + Number(name.slice(1)), '/\n')
      : name.slice(0, -1);
  };
  const count = archive.readUInt32BE(index);
  const members = new Map<string, string>();
  for (let entry = 1, at = index + 4 * (count + 1); entry <= count; entry++) {
    const symbol = textAt(archive, at);
    if (!members.has(symbol))
      members.set(symbol, memberAt(archive.readUInt32BE(index + 4 * entry)));
    at += symbol.length + 1;
  }
  return members;
}
