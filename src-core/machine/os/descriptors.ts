import { Errno, fail } from './errno';
import { DIRECTORY, RegularFile, type FileNode } from './files';

const MAX_DESCRIPTORS = 1024;

export enum OpenFlag {
  WriteOnly = 1,
  ReadWrite = 2,
  Create = 0o100,
  Exclusive = 0o200,
  Truncate = 0o1000,
  Append = 0o2000,
  Directory = 0o200000,
}

export class OpenFile {
  position: number = 0;

  constructor(
    readonly node: FileNode,
    readonly path: string,
    public flags: number,
  ) {}

  get writable(): boolean {
    return (this.flags & (OpenFlag.WriteOnly | OpenFlag.ReadWrite)) !== 0;
  }

  /** Reads at `position` if one is given, and otherwise moves on. */
  read(length: number, position?: number): Uint8Array {
    const { node } = this;
    if (this.flags & OpenFlag.WriteOnly) fail(Errno.BadDescriptor);
    if (node === DIRECTORY) fail(Errno.IsDirectory);
    if (!(node instanceof RegularFile)) return node.read(length);
    const bytes = node.read(position ?? this.position, length);
    if (position === undefined) this.position += bytes.length;
    return bytes;
  }

  write(bytes: Uint8Array, position?: number): number {
    const { node } = this;
    if (!this.writable || node === DIRECTORY) fail(Errno.BadDescriptor);
    if (node instanceof RegularFile) {
      const at = this.flags & OpenFlag.Append ? node.size : (position ?? this.position);
      node.write(at, bytes);
      if (position === undefined) this.position = at + bytes.length;
    } else {
      node.write(bytes);
    }
    return bytes.length;
  }
}

export class Descriptors {
  private readonly open: Map<number, OpenFile> = new Map();

  get(descriptor: number): OpenFile {
    return this.open.get(descriptor) ?? fail(Errno.BadDescriptor);
  }

  add(file: OpenFile, lowest: number = 0): number {
    let descriptor = lowest;
    while (this.open.has(descriptor)) descriptor++;
    return this.set(descriptor, file);
  }

  set(descriptor: number, file: OpenFile): number {
    if (descriptor >= MAX_DESCRIPTORS) fail(Errno.TooManyFiles, `descriptors (${MAX_DESCRIPTORS})`);
    this.open.set(descriptor, file);
    return descriptor;
  }

  close(descriptor: number): void {
    if (!this.open.delete(descriptor)) fail(Errno.BadDescriptor);
  }
}
