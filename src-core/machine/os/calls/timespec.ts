import { wide, type Call } from '../call';
import { Errno, fail } from '../errno';

const BILLION = 1e9;

export function timespecOf(
  cycles: number,
  megahertz: number,
): [seconds: number, nanoseconds: number] {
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
