import { formatSize, MIB } from '../../common/sizes';
import type { Random } from '../engine/random';
import { Errno, fail } from './errno';

/** The most that a program may write into files, and the most files that it may make. */
export const FILE_SPACE = 64 * MIB;
const MAX_NODES = 4096;

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

export class RegularFile {
  size: number;
  changed: boolean = false;
  private data: Uint8Array;

  constructor(
    private readonly reserve: (bytes: number) => void,
    contents: Uint8Array = new Uint8Array(0),
  ) {
    this.data = new Uint8Array(contents);
    this.size = contents.length;
  }

  read(position: number, length: number): Uint8Array {
    return this.data.subarray(
      Math.min(position, this.size),
      Math.min(position + length, this.size),
    );
  }

  write(position: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.resize(Math.max(this.size, position + bytes.length));
    this.data.set(bytes, position);
  }

  resize(size: number): void {
    this.reserve(size - this.size);
    if (size > this.data.length) {
      const larger = new Uint8Array(Math.max(size, 2 * this.data.length));
      larger.set(this.data);
      this.data = larger;
    } else if (size < this.data.length / 4) {
      // The space goes back to the program, so the host must get it back too.
      this.data = this.data.slice(0, size);
    }
    this.data.fill(0, size, this.size);
    this.size = size;
    this.changed = true;
  }
}

export interface Device {
  isTerminal: boolean;
  read(length: number): Uint8Array;
  write(bytes: Uint8Array): void;
}

export const DIRECTORY = 'directory';
export type FileNode = RegularFile | Device | typeof DIRECTORY;

const source = (read: Device['read']): Device => ({
  isTerminal: false,
  read,
  write: () => undefined,
});

/** The program's whole file system. It starts in `/`, which holds the attached files. */
export class FileSystem {
  readonly nodes: Map<string, FileNode>;
  private used: number = 0;
  private readonly reserve = (bytes: number): void => {
    if (bytes > 0 && this.used + bytes > FILE_SPACE)
      fail(Errno.NoSpace, `space for files (${formatSize(FILE_SPACE)})`);
    this.used += bytes;
  };

  constructor(attached: readonly NamedBytes[], random: Random) {
    const noise = source((length) => {
      const bytes = new Uint8Array(length);
      for (let at = 0; at < length; at++) bytes[at] = random.below(256);
      return bytes;
    });
    this.nodes = new Map<string, FileNode>([
      ['/', DIRECTORY],
      ['/tmp', DIRECTORY],
      ['/dev', DIRECTORY],
      ['/dev/null', source(() => new Uint8Array(0))],
      ['/dev/zero', source((length) => new Uint8Array(length))],
      ['/dev/random', noise],
      ['/dev/urandom', noise],
      ...attached.map(({ name, bytes }): [string, FileNode] => [`/${name}`, this.newFile(bytes)]),
    ]);
  }

  newFile(contents?: Uint8Array): RegularFile {
    return new RegularFile(this.reserve, contents);
  }

  get(path: string): FileNode {
    return this.nodes.get(path) ?? fail(Errno.NoEntry);
  }

  put<T extends FileNode>(path: string, node: T): T {
    if (this.get(resolvePath(path, '..')) !== DIRECTORY) fail(Errno.NotDirectory);
    if (this.nodes.size >= MAX_NODES) fail(Errno.NoSpace, `files (${MAX_NODES})`);
    this.nodes.set(path, node);
    return node;
  }

  childrenOf(path: string): string[] {
    const prefix = path === '/' ? path : `${path}/`;
    return [...this.nodes.keys()]
      .filter((other) => other !== path && other.startsWith(prefix))
      .filter((other) => !other.includes('/', prefix.length))
      .sort();
  }

  /** The files that the program made or changed. */
  written(): NamedBytes[] {
    return [...this.nodes].flatMap(([path, node]) =>
      node instanceof RegularFile && node.changed
        ? [{ name: path.slice(1), bytes: node.read(0, node.size).slice() }]
        : [],
    );
  }
}

export function resolvePath(directory: string, path: string): string {
  const parts: string[] = [];
  for (const part of (path.startsWith('/') ? path : `${directory}/${path}`).split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return `/${parts.join('/')}`;
}
