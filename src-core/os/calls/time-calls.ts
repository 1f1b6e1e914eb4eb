import { Errno, fail } from '../errno';
import type { Kernel } from '../kernel';
import { halves, NO_RESULT, wide, type Call, type CallTable } from './call';

const ABSOLUTE = 1;
const BILLION = 1e9;

/** Every clock counts the same simulated time, from 0 at the start of the run. */
function timespecOf(cycles: number, megahertz: number): [seconds: number, nanoseconds: number] {
  const perSecond = megahertz * 1e6;
  return [Math.floor(cycles / perSecond), Math.floor(((cycles % perSecond) * 1000) / megahertz)];
}

/** The cycle that a 64-bit timespec stands for. It is never the present one. */
export function deadlineOf(call: Call, now: number, address: number, absolute: boolean): number {
  const [low, high, nanoseconds] = call.readWords(address, 3);
  const seconds = wide(low, high);
  if (seconds < 0 || nanoseconds >= BILLION) fail(Errno.Invalid);
  const { clock } = call.core.spec;
  const cycles = seconds * clock * 1e6 + Math.ceil((nanoseconds * clock) / 1000);
  return Math.max(now + 1, absolute ? cycles : now + cycles);
}

export function timeCalls(kernel: Kernel): CallTable {
  const { scheduler } = kernel;
  return {
    165: function getrusage(call, _who, address) {
      const [seconds, nanoseconds] = timespecOf(scheduler.now, call.core.spec.clock);
      call.writeWords(address, [
        seconds,
        Math.floor(nanoseconds / 1000),
        ...new Array<number>(16).fill(0),
      ]);
      return 0;
    },
    153: function times(call, address) {
      const ticks = Math.floor(scheduler.now / (call.core.spec.clock * 1e4));
      if (address !== 0) call.writeWords(address, [ticks, 0, 0, 0]);
      return ticks;
    },
    403: function clockGettime(call, _clock, address) {
      call.writeWords(address, timespecOf(scheduler.now, call.core.spec.clock).flatMap(halves));
      return 0;
    },
    406: function clockGetres(call, _clock, address) {
      if (address !== 0)
        call.writeWords(address, [0, 0, Math.ceil(1000 / call.core.spec.clock), 0]);
      return 0;
    },
    407: function clockNanosleep(call, _clock, flags, address) {
      const until = deadlineOf(call, scheduler.now, address, (flags & ABSOLUTE) !== 0);
      kernel.threads.block(call.thread, { bitset: 0, until, timeoutResult: 0 });
      return NO_RESULT;
    },
  };
}
