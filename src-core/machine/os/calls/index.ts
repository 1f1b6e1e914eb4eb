import type { CallTable } from '../call';
import type { Kernel } from '../kernel';
import { descriptorCalls, pathCalls } from './file-calls';
import { memoryCalls } from './memory-calls';
import { processCalls } from './process-calls';
import { signalCalls } from './signal-calls';
import { threadCalls } from './thread-calls';
import { timeCalls } from './time-calls';

/** Every system call of a process whose program has just been loaded. */
export function systemCalls(kernel: Kernel, heapStart: number): CallTable {
  return {
    ...processCalls(kernel),
    ...descriptorCalls(kernel.files, kernel.descriptors),
    ...pathCalls(kernel.files, kernel.descriptors),
    ...memoryCalls(kernel, heapStart),
    ...threadCalls(kernel),
    ...signalCalls(kernel),
    ...timeCalls(kernel),
  };
}
