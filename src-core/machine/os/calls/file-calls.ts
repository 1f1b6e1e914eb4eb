import { PAGE_SIZE, Permission } from '../../memory/address-space';
import { MAX_TRANSFER } from '../allowance';
import { halves, wide, type Call, type CallTable, type Handler } from '../call';
import { OpenFile, OpenFlag, type Descriptors } from '../descriptors';
import { Errno, fail } from '../errno';
import { DIRECTORY, RegularFile, resolvePath, type FileNode, type FileSystem } from '../files';
import { USER_ID } from '../loader';

const CURRENT_DIRECTORY = -100;
const EMPTY_PATH_ALLOWED = 0x1000;
const REMOVE_DIRECTORY = 0x200;
const MAX_VECTORS = 1024;
const [GET_TERMINAL_MODES, GET_WINDOW_SIZE] = [0x5401, 0x5413];
const [DUPLICATE, GET_FLAGS, SET_FLAGS, DUPLICATE_CLOSING] = [0, 3, 4, 1030];

/** The file type, as the top four bits of a mode and a directory entry give it. */
const typeOf = (node: FileNode): number =>
  node === DIRECTORY ? 4 : node instanceof RegularFile ? 8 : 2;
const offsetOf = (low: number, high: number): number =>
  wide(low, high) < 0 ? fail(Errno.Invalid) : wide(low, high);

function statusOf(node: FileNode, inode: number): number[] {
  const size = node instanceof RegularFile ? node.size : 0;
  const mode = (typeOf(node) << 12) | (node === DIRECTORY ? 0o755 : 0o644);
  const basicFields = 0x7ff;
  const words = [
    basicFields,
    PAGE_SIZE,
    0,
    0,
    1,
    USER_ID,
    USER_ID,
    mode,
    inode,
    0,
    size,
    0,
    Math.ceil(size / 512),
  ];
  return [...words, ...new Array<number>(64 - words.length).fill(0)];
}

function directoryEntry(name: string, type: number, index: number): Uint8Array {
  const text = new TextEncoder().encode(name);
  const entry = new Uint8Array((19 + text.length + 8) & ~7);
  const view = new DataView(entry.buffer);
  view.setUint32(0, index + 1, true);
  view.setUint32(8, index + 1, true);
  view.setUint16(16, entry.length, true);
  view.setUint8(18, type);
  entry.set(text, 19);
  return entry;
}

/** Calls on descriptors that are open already. */
export function descriptorCalls(files: FileSystem, descriptors: Descriptors): CallTable {
  const read = (
    call: Call,
    descriptor: number,
    address: number,
    length: number,
    position?: number,
  ): number => {
    const file = descriptors.get(descriptor);
    call.check(address, Math.min(length, MAX_TRANSFER), Permission.Write);
    const bytes = file.read(Math.min(length, MAX_TRANSFER), position);
    call.write(address, bytes);
    return bytes.length;
  };
  const write = (
    call: Call,
    descriptor: number,
    address: number,
    length: number,
    position?: number,
  ): number =>
    descriptors.get(descriptor).write(call.read(address, Math.min(length, MAX_TRANSFER)), position);
  const vectored =
    (transfer: typeof read): Handler =>
    (call, descriptor, vectors, count) => {
      const words = call.readWords(vectors, count > MAX_VECTORS ? fail(Errno.Invalid) : 2 * count);
      let total = 0;
      for (let index = 0; index < words.length; index += 2) {
        const moved = transfer(call, descriptor, words[index], words[index + 1]);
        total += moved;
        if (moved < words[index + 1] || total >= MAX_TRANSFER) break;
      }
      return total;
    };
  const succeedIfOpen: Handler = (_call, descriptor) => descriptors.get(descriptor) && 0;

  return {
    23: function dup(_call, descriptor) {
      return descriptors.add(descriptors.get(descriptor));
    },
    24: function dup3(_call, from, to) {
      return descriptors.set(to, descriptors.get(from));
    },
    25: function fcntl(_call, descriptor, command, argument) {
      const file = descriptors.get(descriptor);
      if (command === DUPLICATE || command === DUPLICATE_CLOSING)
        return descriptors.add(file, argument);
      if (command === SET_FLAGS)
        file.flags = (file.flags & ~OpenFlag.Append) | (argument & OpenFlag.Append);
      return command === GET_FLAGS ? file.flags : 0;
    },
    29: function ioctl(call, descriptor, request, address) {
      const { node } = descriptors.get(descriptor);
      if (node === DIRECTORY || node instanceof RegularFile || !node.isTerminal)
        fail(Errno.NotTerminal);
      if (request === GET_WINDOW_SIZE) call.writeWords(address, [24 | (80 << 16), 0]);
      else if (request === GET_TERMINAL_MODES) call.write(address, new Uint8Array(36));
      else fail(Errno.NotTerminal);
      return 0;
    },
    46: function ftruncate(call, descriptor, low, high) {
      const { node, writable } = descriptors.get(descriptor);
      if (!(node instanceof RegularFile) || !writable) fail(Errno.Invalid);
      const before = node.size;
      node.resize(offsetOf(low, high));
      call.bytes += Math.abs(node.size - before);
      return 0;
    },
    57: function close(_call, descriptor) {
      descriptors.close(descriptor);
      return 0;
    },
    61: function getdents(call, descriptor, address, room) {
      const file = descriptors.get(descriptor);
      if (file.node !== DIRECTORY) fail(Errno.NotDirectory);
      const names = [
        '.',
        '..',
        ...files.childrenOf(file.path).map((path) => path.split('/').at(-1)!),
      ];
      let used = 0;
      for (; file.position < names.length; file.position++) {
        const name = names[file.position];
        const entry = directoryEntry(
          name,
          typeOf(files.get(resolvePath(file.path, name))),
          file.position,
        );
        if (used + entry.length > room) return used || fail(Errno.Invalid);
        call.write(address + used, entry);
        used += entry.length;
      }
      return used;
    },
    62: function llseek(call, descriptor, high, low, result, whence) {
      const file = descriptors.get(descriptor);
      if (file.node !== DIRECTORY && !(file.node instanceof RegularFile)) fail(Errno.NotSeekable);
      const origins = [0, file.position, file.node === DIRECTORY ? 0 : file.node.size];
      const position = origins[whence] + wide(low, high);
      if (!(position >= 0)) fail(Errno.Invalid);
      call.writeWords(result, halves(position));
      file.position = position;
      return 0;
    },
    63: (call, descriptor, address, length) => read(call, descriptor, address, length),
    64: (call, descriptor, address, length) => write(call, descriptor, address, length),
    65: vectored(read),
    66: vectored(write),
    67: function pread(call, descriptor, address, length, low, high) {
      return read(call, descriptor, address, length, offsetOf(low, high));
    },
    68: function pwrite(call, descriptor, address, length, low, high) {
      return write(call, descriptor, address, length, offsetOf(low, high));
    },
    82: succeedIfOpen,
    83: succeedIfOpen,
  };
}

/** Calls that take a path. */
export function pathCalls(files: FileSystem, descriptors: Descriptors): CallTable {
  let workingDirectory = '/';
  const pathAt = (call: Call, base: number, address: number): string => {
    const path = call.readPath(address) || fail(Errno.NoEntry);
    return resolvePath(
      (base | 0) === CURRENT_DIRECTORY ? workingDirectory : descriptors.get(base).path,
      path,
    );
  };
  const access: Handler = (call, base, address) => files.get(pathAt(call, base, address)) && 0;

  return {
    17: function getcwd(call, address, room) {
      const bytes = new TextEncoder().encode(`${workingDirectory}\0`);
      call.write(address, bytes.length > room ? fail(Errno.OutOfRange) : bytes);
      return bytes.length;
    },
    34: function mkdirat(call, base, address) {
      const path = pathAt(call, base, address);
      files.put(files.nodes.has(path) ? fail(Errno.Exists) : path, DIRECTORY);
      return 0;
    },
    35: function unlinkat(call, base, address, flags) {
      const path = pathAt(call, base, address);
      const isDirectory = files.get(path) === DIRECTORY;
      if (isDirectory !== ((flags & REMOVE_DIRECTORY) !== 0))
        fail(isDirectory ? Errno.IsDirectory : Errno.NotDirectory);
      if (path === '/' || (isDirectory && files.childrenOf(path).length > 0)) fail(Errno.NotEmpty);
      files.nodes.delete(path);
      return 0;
    },
    48: access,
    49: function chdir(call, address) {
      const path = pathAt(call, CURRENT_DIRECTORY, address);
      workingDirectory = files.get(path) === DIRECTORY ? path : fail(Errno.NotDirectory);
      return 0;
    },
    56: function openat(call, base, address, flags) {
      const path = pathAt(call, base, address);
      const creates = (flags & OpenFlag.Create) !== 0 && !files.nodes.has(path);
      if (flags & OpenFlag.Create && flags & OpenFlag.Exclusive && !creates) fail(Errno.Exists);
      const file = new OpenFile(
        creates ? files.put(path, files.newFile()) : files.get(path),
        path,
        flags,
      );
      if (file.node === DIRECTORY && file.writable) fail(Errno.IsDirectory);
      if (file.node !== DIRECTORY && flags & OpenFlag.Directory) fail(Errno.NotDirectory);
      if (file.node instanceof RegularFile && (creates || flags & OpenFlag.Truncate))
        file.node.resize(0);
      return descriptors.add(file);
    },
    78: function readlinkat(call, base, address) {
      return files.get(pathAt(call, base, address)) && fail(Errno.Invalid);
    },
    276: function renameat(call, fromBase, fromAddress, toBase, toAddress) {
      const [from, to] = [pathAt(call, fromBase, fromAddress), pathAt(call, toBase, toAddress)];
      const node = files.get(from);
      if (!(node instanceof RegularFile)) fail(Errno.NotPermitted);
      if (files.nodes.get(to) === DIRECTORY) fail(Errno.IsDirectory);
      files.put(to, node).changed = true;
      if (from !== to) files.nodes.delete(from);
      return 0;
    },
    291: function statx(call, base, address, flags, _mask, result) {
      const byDescriptor =
        flags & EMPTY_PATH_ALLOWED && (address === 0 || call.readPath(address) === '');
      const node = byDescriptor
        ? descriptors.get(base).node
        : files.get(pathAt(call, base, address));
      call.writeWords(result, statusOf(node, [...files.nodes.values()].indexOf(node) + 2));
      return 0;
    },
    439: access,
  };
}
