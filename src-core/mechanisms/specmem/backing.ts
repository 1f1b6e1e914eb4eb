import { Grant, Holding, Intent, WriteKind, type PrivateLevel } from '../../machine/memory/level';
import type { MemoryRequest } from '../../machine/memory/request';
import { Line, On } from './protocol';

/** What a specMEM cache says on the bus beside its request, for the length of the transaction. */
export class BusSignals {
  speculativeWrite: boolean = false;
  /** Whose transaction it is. */
  master: MemoryRequest | undefined = undefined;

  snoopEvent(invalidate: boolean): On {
    if (!invalidate) return On.RemoteRead;
    return this.speculativeWrite ? On.RemoteSpeculativeWrite : On.RemoteWrite;
  }
}

/** An expiring copy stays listed after a write, and leaves a read to the cache that made it expire. */
export const EXPIRING_COPY = Holding.Copy | Holding.Aside;

/** What is under a speculative L1: its L2, or the bus. A request is a read or a write of either kind. */
export interface Backing {
  readonly bus: PrivateLevel;
  readonly signals: BusSignals;
  readonly missCycles: number;
  readonly keepsLines: boolean;
  needsBus(tag: number, request: On): boolean;
  /** The line that a request for this one would replace. */
  victimFor(tag: number): number | undefined;
  /** Copies `size` bytes up, which is 0 for an upgrade. Returns E, S or XP: the most that the line may be. */
  obtain(by: MemoryRequest, request: On, tag: number, size: number, to: DataView, at: number): Line;
  writeBack(by: MemoryRequest, tag: number, size: number, from: DataView, at: number): void;
  /** A line that is exclusive already is about to be written speculatively. */
  claim(by: MemoryRequest, tag: number): void;
}

export class BusBacking implements Backing {
  readonly missCycles: number = 0;
  readonly keepsLines: boolean = false;

  constructor(
    readonly bus: PrivateLevel,
    readonly signals: BusSignals,
  ) {}

  needsBus(): boolean {
    return true;
  }

  victimFor(): undefined {
    return undefined;
  }

  obtain(
    by: MemoryRequest,
    request: On,
    tag: number,
    size: number,
    to: DataView,
    at: number,
  ): Line {
    const { signals } = this;
    signals.speculativeWrite = request === On.SpeculativeWrite;
    signals.master = by;
    const grant = this.bus.read(
      by,
      request === On.Read ? Intent.Read : Intent.Own,
      tag,
      size,
      to,
      at,
    );
    signals.speculativeWrite = false;
    signals.master = undefined;
    if (grant === Grant.Old) return Line.XP;
    return grant === Grant.Alone || request !== On.Read ? Line.E : Line.S;
  }

  writeBack(by: MemoryRequest, tag: number, size: number, from: DataView, at: number): void {
    this.bus.write(by, WriteKind.WriteBack, tag, size, from, at);
  }

  claim(): void {}
}
