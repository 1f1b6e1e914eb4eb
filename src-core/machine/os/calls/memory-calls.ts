import { PAGE_SIZE, pageCeiling, Permission } from '../../memory/address-space';
import type { Call, CallTable } from '../call';
import { Errno, fail } from '../errno';
import { RegularFile } from '../files';
import { FreeRoom } from '../free-room';
import type { Kernel } from '../kernel';
import { MAPPING_TOP } from '../loader';

enum MapFlag {
  Shared = 0x01,
  Fixed = 0x10,
  Anonymous = 0x20,
}

const [MAY_MOVE, DONT_NEED] = [1, 4];
const PERMISSIONS = Permission.Read | Permission.Write | Permission.Execute;
const COPY_STEP = 16 * PAGE_SIZE;
/** Changing a page's mapping costs the host about as much as moving so many bytes. */
const BYTES_PER_PAGE = 8;

function chargePages(call: Call, length: number): void {
  call.bytes += (length / PAGE_SIZE) * BYTES_PER_PAGE;
}

export function memoryCalls(kernel: Kernel, heapStart: number): CallTable {
  const { space } = kernel;
  const room = new FreeRoom(space);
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
    return room.find(size, floor) ?? fail(Errno.NoMemory, 'address space (2GiB)');
  };
  const protect = (address: number, size: number, permissions: number): void => {
    space.protect(address, size, permissions & PERMISSIONS);
    if (permissions & Permission.Execute) kernel.code.refresh(address, size);
  };

  return {
    214: function brk(call, wanted) {
      if (wanted < heapStart) return heapEnd;
      const [from, to] = [pageCeiling(heapEnd), pageCeiling(wanted)];
      if (to > from && (to > MAPPING_TOP || !space.isFree(from, to - from))) return heapEnd;
      chargePages(call, Math.abs(to - from));
      if (to > from) space.protect(from, to - from, Permission.Write);
      if (to < from) room.unmap(to, from - to);
      return (heapEnd = wanted);
    },
    215: function munmap(call, address, length) {
      room.unmap(address, pagesAt(address, length) || fail(Errno.Invalid));
      chargePages(call, length);
      return 0;
    },
    216: function mremap(call, address, oldLength, newLength, flags) {
      const [old, size] = [mappedPagesAt(address, oldLength), pageCeiling(newLength)];
      if (size === 0 || flags > MAY_MOVE) fail(Errno.Invalid);
      const permissions = space.permissionsAt(address);
      chargePages(call, old);
      if (size <= old) {
        room.unmap(address + size, old - size);
        return address;
      }
      if (address + size <= MAPPING_TOP && space.isFree(address + old, size - old)) {
        protect(address + old, size - old, permissions);
        return address;
      }
      const moved = flags === MAY_MOVE ? findRoom(size) : fail(Errno.NoMemory);
      for (let done = 0; done < old; done += COPY_STEP) {
        const bytes = space.peek(address + done, Math.min(COPY_STEP, old - done));
        room.unmap(address + done, bytes.length);
        if (bytes.some((byte) => byte !== 0)) space.poke(moved + done, bytes);
      }
      call.bytes += old;
      protect(moved, size, permissions);
      return moved;
    },
    222: function mmap(call, wanted, length, permissions, flags, descriptor, pageOffset) {
      const size = pagesAt(flags & MapFlag.Fixed ? wanted : 0, length) || fail(Errno.Invalid);
      const node = flags & MapFlag.Anonymous ? undefined : kernel.descriptors.get(descriptor).node;
      if (node && flags & MapFlag.Shared && permissions & Permission.Write) {
        kernel.warn('A file cannot be mapped shared and writable; mmap returned ENODEV.');
        fail(Errno.NoDevice);
      }
      const address = flags & MapFlag.Fixed ? wanted : findRoom(size);
      if (flags & MapFlag.Fixed) room.unmap(address, size);
      if (node instanceof RegularFile) {
        const bytes = node.read(pageOffset * PAGE_SIZE, size);
        space.poke(address, bytes);
        call.bytes += bytes.length;
      }
      chargePages(call, size);
      protect(address, size, permissions);
      return address;
    },
    226: function mprotect(call, address, length, permissions) {
      protect(address, mappedPagesAt(address, length), permissions);
      chargePages(call, length);
      return 0;
    },
    233: function madvise(call, address, length, advice) {
      const size = mappedPagesAt(address, length);
      if (advice === DONT_NEED) space.clear(address, size);
      chargePages(call, size);
      return 0;
    },
    259: function riscvFlushIcache() {
      kernel.flushCode();
      return 0;
    },
  };
}
