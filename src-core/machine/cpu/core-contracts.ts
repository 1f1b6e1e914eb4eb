import type { CodeStore } from '../isa/code-store';
import type { Marker } from '../isa/instructions';
import type { PrivateLevel } from '../memory/level';
import type { FunctionUnit } from './function-unit';
import type { Core } from './in-order/core';
import type { Fault } from './in-order/load-store';
import type { TimingSpec } from './in-order/timing-models';

export interface CoreSpec extends TimingSpec {
  isa: string;
  clock: number;
  syscallCycles: number;
  switchCycles: number;
  timeSlice: number;
}

/** The software above a core. Each call comes in exact cycle order. */
export interface Supervisor {
  readonly code: CodeStore;
  /** Present if the core is a PE, with a process of its own. */
  readonly owner?: unknown;
  /** The core has retired the `ecall` and stalls until told otherwise. */
  systemCall(core: Core): void;
  /** A time slice has ended. The supervisor may take the thread away. */
  sliceEnded(core: Core): void;
  /** The core is about to execute an atomic. Returns the cycles of an interrupt that comes first. */
  interruptBeforeAtomic(core: Core): number;
  /** Whether the end of a time slice could change anything. */
  hasWaitingThreads(): boolean;
  mark(marker: Marker): void;
  flushCode(): void;
  fault(core: Core, fault: Fault): void;
}

export interface CoreWiring {
  data: PrivateLevel;
  /** Without it, instructions cost nothing to fetch. */
  fetch: PrivateLevel | undefined;
  units: readonly FunctionUnit[];
}
