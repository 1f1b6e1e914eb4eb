import { halves, NO_RESULT, type Call, type CallTable } from '../call';
import { sumOf, type CpuTime } from '../cpu-clock';
import { Errno, fail } from '../errno';
import type { Kernel } from '../kernel';
import { PROCESS_ID, threadById } from './thread-calls';
import { deadlineOf, timespecOf } from './timespec';

const ABSOLUTE = 1;

enum Clock {
  Process = 2,
  Thread = 3,
  /** CLOCK_TAI. */
  Last = 11,
}

/** A negative clock is the CPU clock of whoever has the id in its upper bits, complemented. */
const ID_SHIFT = 3;
const OF_A_THREAD = 4;

enum Usage {
  Children = -1,
  Process = 0,
  Thread = 1,
}

/** The words of a `struct rusage` after its two times. */
const OTHER_USAGE = 14;
const TICKS_A_SECOND = 100;

export function timeCalls(kernel: Kernel): CallTable {
  const { scheduler, threads } = kernel;

  /** Nothing for the other clocks, which all count simulated time from 0 at the start of the run. */
  const cpuTimeOf = (call: Call, clock: number): CpuTime | undefined => {
    if (clock === Clock.Process) return threads.cpuTime();
    if (clock === Clock.Thread) return call.thread.clock.read();
    if (clock >= 0) return clock > Clock.Last ? fail(Errno.Invalid) : undefined;
    const id = ~(clock >> ID_SHIFT);
    if (clock & OF_A_THREAD) return threadById(kernel, call, id, Errno.Invalid).clock.read();
    return id === 0 || id === PROCESS_ID ? threads.cpuTime() : fail(Errno.Invalid);
  };

  const usageOf = (call: Call, who: Usage): CpuTime => {
    if (who === Usage.Process) return threads.cpuTime();
    if (who === Usage.Thread) return call.thread.clock.read();
    return who === Usage.Children ? sumOf([]) : fail(Errno.Invalid);
  };

  return {
    165: function getrusage(call, who, address) {
      const { cycles, system } = usageOf(call, who | 0);
      const times = [cycles - system, system].flatMap((each) => {
        const [seconds, nanoseconds] = timespecOf(each, call.core.spec.clock);
        return [seconds, Math.floor(nanoseconds / 1000)];
      });
      call.writeWords(address, [...times, ...new Array<number>(OTHER_USAGE).fill(0)]);
      return 0;
    },
    153: function times(call, address) {
      const ticks = (cycles: number): number =>
        Math.floor(cycles / ((call.core.spec.clock * 1e6) / TICKS_A_SECOND));
      const { cycles, system } = threads.cpuTime();
      if (address !== 0) call.writeWords(address, [ticks(cycles - system), ticks(system), 0, 0]);
      return ticks(scheduler.now);
    },
    403: function clockGettime(call, clock, address) {
      const cycles = cpuTimeOf(call, clock | 0)?.cycles ?? scheduler.now;
      call.writeWords(address, timespecOf(cycles, call.core.spec.clock).flatMap(halves));
      return 0;
    },
    406: function clockGetres(call, clock, address) {
      // This refuses a clock that does not exist.
      cpuTimeOf(call, clock | 0);
      if (address !== 0)
        call.writeWords(address, [0, 0, Math.ceil(1000 / call.core.spec.clock), 0]);
      return 0;
    },
    407: function clockNanosleep(call, clock, flags, address) {
      if (cpuTimeOf(call, clock | 0)) {
        kernel.warn('Sleeping on a CPU clock is not supported, and returned EINVAL.');
        fail(Errno.Invalid);
      }
      const until = deadlineOf(call, scheduler.now, address, (flags & ABSOLUTE) !== 0);
      threads.block(call.thread, { bitset: 0, until, timeoutResult: 0 });
      return NO_RESULT;
    },
  };
}
