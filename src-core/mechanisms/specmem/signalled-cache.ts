import { Random } from '../../machine/engine/random';
import { Cache } from '../../machine/memory/cache';
import type { PrivateLevel } from '../../machine/memory/level';
import type { Protocol } from '../../machine/memory/protocol';
import type { MemoryRequest } from '../../machine/memory/request';
import { On } from './protocol';

/** What a specMEM cache says on the bus beside its request, for the length of the transaction. */
export class BusSignals {
  speculativeWrite: boolean = false;
  /** Whose transaction it is. */
  master: MemoryRequest | undefined = undefined;
}

export interface Shape {
  size: number;
  ways: number;
  line: number;
  latency: number;
}

export interface CacheWiring {
  lower: PrivateLevel;
  signals: BusSignals;
  metricPrefixes: readonly string[];
}

/** What both levels are: a private write-back cache that can tell a speculative write on the bus. */
export abstract class SignalledCache extends Cache {
  protected readonly signals: BusSignals;

  constructor({ size, ways, line, latency }: Shape, protocol: Protocol, wiring: CacheWiring) {
    super(
      // A speculation asks for victims ahead of time, so they must not be random.
      { size, ways, line, latency, replacement: 'lru', writeThrough: false, coherent: true },
      wiring.lower,
      new Random(0, 'unused'),
      wiring.metricPrefixes,
      protocol,
    );
    this.signals = wiring.signals;
  }

  protected override snoopEvent(invalidate: boolean): On {
    if (!invalidate) return On.RemoteRead;
    return this.signals.speculativeWrite ? On.RemoteSpeculativeWrite : On.RemoteWrite;
  }
}
