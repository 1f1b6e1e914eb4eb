import { PAGE_SIZE, pageCeiling, Permission } from '../../memory/address-space';
import { Errno, fail } from '../errno';
import { RegularFile } from '../files';
import type { Kernel } from '../kernel';
import { MAPPING_TOP } from '../loader';
import type { CallTable } from './call';

enum MapFlag {
  Shared = 0x01,
  Fixed = 0x10,
  Anonymous = 0x20,
}

const [MAY_MOVE, DONT_NEED] = [1, 4];
const PERMISSIONS = Permission.Read | Permission.Write | Permission.Execute;
const COPY_STEP = 16 * PAGE_SIZE;

export function memoryCalls(kernel: Kernel, heapStart: number): CallTable {
  const { space } = kernel;
  let heapEnd = heapStart;
  const pagesAt = (address: number, length: number): number =>
    address % PAGE_SIZE !== 0 || address + length > 2 ** 32
      ? fail(Errno.Invalid)
      : pageCeiling(length);
  const mappedPagesAt = (address: number, length: number): number =>
    space.allowsRange(address, length, Permission.Mapped)
      ? pagesAt(address, length)
      : fail(Errno.NoMemory);
  const findRoom = (size: number): number => {
    const floor = heapEnd < MAPPING_TOP ? pageCeiling(heapEnd) : 16 * PAGE_SIZE;
    return space.findFree(size, floor, MAPPING_TOP) ?? fail(Errno.NoMemory);
  };
  const protect = (address: number, size: number, permissions: number): void => {
    space.protect(address, size, permissions & PERMISSIONS);
    if (permissions & Permission.Execute) kernel.code.refresh(address, size);
  };

  return {
    214: function brk(_call, wanted) {
      if (wanted < heapStart) return heapEnd;
      const [from, to] = [pageCeiling(heapEnd), pageCeiling(wanted)];
      if (to > from && (to > MAPPING_TOP || !space.isFree(from, to - from))) return heapEnd;
      if (to > from) space.protect(from, to - from, Permission.Write);
      if (to < from) space.unmap(to, from - to);
      return (heapEnd = wanted);
    },
    215: function munmap(_call, address, length) {
      space.unmap(address, pagesAt(address, length) || fail(Errno.Invalid));
      return 0;
    },
    216: function mremap(_call, address, oldLength, newLength, flags) {
      const [old, size] = [mappedPagesAt(address, oldLength), pageCeiling(newLength)];
      if (size === 0 || flags > MAY_MOVE) fail(Errno.Invalid);
      const permissions = space.permissionsAt(address);
      if (size <= old) {
        space.unmap(address + size, old - size);
        return address;
      }
      if (address + size <= MAPPING_TOP && space.isFree(address + old, size - old)) {
        protect(address + old, size - old, permissions);
        return address;
      }
      const moved = flags === MAY_MOVE ? findRoom(size) : fail(Errno.NoMemory);
      for (let done = 0; done < old; done += COPY_STEP) {
        const bytes = space.peek(address + done, Math.min(COPY_STEP, old - done));
        space.unmap(address + done, bytes.length);
        if (bytes.some((byte) => byte !== 0)) space.poke(moved + done, bytes);
      }
      protect(moved, size, permissions);
      return moved;
    },
    222: function mmap(_call, wanted, length, permissions, flags, descriptor, pageOffset) {
      const size = pagesAt(flags & MapFlag.Fixed ? wanted : 0, length) || fail(Errno.Invalid);
      const node = flags & MapFlag.Anonymous ? undefined : kernel.descriptors.get(descriptor).node;
      if (node && flags & MapFlag.Shared && permissions & Permission.Write) {
        kernel.warn('A file cannot be mapped shared and writable; mmap returned ENODEV.');
        fail(Errno.NoDevice);
      }
      const address = flags & MapFlag.Fixed ? wanted : findRoom(size);
      if (flags & MapFlag.Fixed) space.unmap(address, size);
      if (node instanceof RegularFile) space.poke(address, node.read(pageOffset * PAGE_SIZE, size));
      protect(address, size, permissions);
      return address;
    },
    226: function mprotect(_call, address, length, permissions) {
      protect(address, mappedPagesAt(address, length), permissions);
      return 0;
    },
    233: function madvise(_call, address, length, advice) {
      const size = mappedPagesAt(address, length);
      if (advice === DONT_NEED) space.clear(address, size);
      return 0;
    },
    259: function riscvFlushIcache() {
      kernel.flushCode();
      return 0;
    },
  };
}
