import { Permission } from '../../memory/address-space';
import { MAX_TRANSFER } from '../allowance';
import type { CallTable, Handler } from '../call';
import { OpenFile } from '../descriptors';
import { Errno } from '../errno';
import type { Kernel } from '../kernel';
import { STACK_SIZE, USER_ID } from '../loader';
import { PROCESS_ID } from './thread-calls';

const STACK_LIMIT = 3;
const UNAME_FIELD = 65;
const IDENTITY = ['Linux', 'corewright', '6.6.0', '#1', 'riscv32', ''];

const always = (result: number, numbers: readonly number[]): CallTable =>
  Object.fromEntries(numbers.map((number): [number, Handler] => [number, () => result]));

/** Identity and limits, and calls that have nothing to do here. */
export function processCalls(kernel: Kernel): CallTable {
  const noise = new OpenFile(kernel.files.get('/dev/urandom'), '', 0);
  return {
    // set_robust_list, scheduling policy and priority, sigaltstack, prctl, msync, mlock, membarrier
    ...always(0, [99, 118, 119, 120, 125, 126, 132, 167, 227, 228, 229, 230, 231, 283]),
    // glibc probes for riscv_hwprobe, rseq and clone3, and does without them.
    ...always(-Errno.NotImplemented, [258, 293, 435]),
    ...always(USER_ID, [174, 175, 176, 177]),
    ...always(PROCESS_ID, [172]),
    ...always(1, [173]),
    ...always(0o22, [166]),
    160: function uname(call, address) {
      call.write(
        address,
        new TextEncoder().encode(IDENTITY.map((field) => field.padEnd(UNAME_FIELD, '\0')).join('')),
      );
      return 0;
    },
    179: function sysinfo(call, address) {
      const kibibytes = kernel.space.capacity / 1024;
      call.writeWords(address, [0, 0, 0, 0, kibibytes, kibibytes, 0, 0, 0, 0, 1, 0, 0, 1024, 0, 0]);
      return 0;
    },
    261: function prlimit(call, _process, resource, _wanted, previous) {
      const soft = resource === STACK_LIMIT ? [STACK_SIZE, 0] : [-1, -1];
      if (previous !== 0) call.writeWords(previous, [...soft, -1, -1]);
      return 0;
    },
    278: function getrandom(call, address, wanted) {
      const length = Math.min(wanted, MAX_TRANSFER);
      call.check(address, length, Permission.Write);
      call.write(address, noise.read(length));
      return length;
    },
  };
}
