import type { Requester } from './level';

export enum Access {
  Fetch = 0,
  Load = 1,
  Store = 2,
  LoadReserved = 3,
  StoreConditional = 4,
  /** An atomic read, change and write. */
  Update = 5,
  /** A store of old data that the guard supplies, and that nobody may refuse. */
  Restore = 6,
}

/** One access on its way through the levels, each of which adds what it takes to `time`. */
export interface MemoryRequest extends Requester {
  readonly port: Requester;
  readonly pc: number;
}
