import { NO_RESULT, type Call, type CallTable } from '../call';
import { Errno, fail } from '../errno';
import type { Kernel } from '../kernel';
import type { Thread } from '../threads';
import { threadById } from './thread-calls';

const [DEFAULT_ACTION, IGNORE] = [0, 1];
const [BLOCK, UNBLOCK] = [0, 1];
const ACTION_WORDS = 4;
const ABORT = 6;
const HARMLESS = new Set([0, 17, 18, 23, 28]);
/** The C libraries keep these for pthread_cancel and the like, which need only the interruption. */
const INTERNAL = new Set([32, 33, 34]);

/** Signals can end the program or interrupt a wait. Handlers are recorded and never run. */
export function signalCalls(kernel: Kernel): CallTable {
  const actions = new Map<number, number[]>();
  const send = (call: Call, target: Thread, signal: number): number | undefined => {
    if (signal > 64) fail(Errno.Invalid);
    const handler = actions.get(signal)?.[0] ?? DEFAULT_ACTION;
    if (handler === IGNORE || (handler === DEFAULT_ACTION && HARMLESS.has(signal))) return 0;
    if (handler === DEFAULT_ACTION) {
      kernel.killed(call.thread, signal === ABORT ? 'aborted' : `raised signal ${signal}`);
      return NO_RESULT;
    }
    if (!INTERNAL.has(signal))
      kernel.warn(`The handler of signal ${signal} was not run: handlers are not supported.`);
    if (target.wait && !target.wait.describe) kernel.threads.wake(target, -Errno.Interrupted);
    return 0;
  };

  return {
    129: function kill(call, _process, signal) {
      return send(call, call.thread, signal);
    },
    130: function tkill(call, id, signal) {
      return send(call, threadById(kernel, call, id), signal);
    },
    131: function tgkill(call, _process, id, signal) {
      return send(call, threadById(kernel, call, id), signal);
    },
    134: function sigaction(call, signal, action, previous) {
      const old = actions.get(signal) ?? new Array<number>(ACTION_WORDS).fill(0);
      if (signal < 1 || signal > 64) fail(Errno.Invalid);
      if (action !== 0) actions.set(signal, call.readWords(action, ACTION_WORDS));
      if (previous !== 0) call.writeWords(previous, old);
      return 0;
    },
    135: function sigprocmask(call, how, set, previous) {
      const { thread } = call;
      const old = thread.signalMask;
      if (set !== 0) {
        const [mask] = new BigUint64Array(call.read(set, 8).buffer);
        thread.signalMask = how === BLOCK ? old | mask : how === UNBLOCK ? old & ~mask : mask;
      }
      if (previous !== 0) call.write(previous, new Uint8Array(BigUint64Array.of(old).buffer));
      return 0;
    },
  };
}
