import { copyBytes } from '../../machine/memory/address-space';
import { Holding, Intent, type WriteKind } from '../../machine/memory/level';
import type { MemoryRequest } from '../../machine/memory/request';
import { Line, On } from './protocol';
import { SignalledCache, type CacheWiring, type Shape } from './signalled-cache';
import { SECOND_LEVEL } from './tables';

/** The private L2 of specMEM. It keeps the old values of what its L1 has written. */
export class SpeculativeL2 extends SignalledCache {
  constructor(shape: Shape, wiring: CacheWiring) {
    super(shape, SECOND_LEVEL, wiring);
  }

  /** The line that a request for this one would replace. */
  victimFor(address: number): number | undefined {
    if (this.holds(address)) return undefined;
    const slot = this.slotFor(address);
    return this.lines.states[slot] === Line.I ? undefined : this.lines.tags[slot];
  }

  /** The L1 saves or evicts a dirty line. */
  override write(
    by: MemoryRequest,
    _kind: WriteKind,
    address: number,
    size: number,
    from: DataView,
    at: number,
  ): void {
    const slot = this.hear(by, address, On.WriteBack);
    copyBytes(from, at, this.lines.data, this.lines.position(slot, address), size);
  }

  /** A line that is exclusive already is about to be written speculatively. */
  claim(by: MemoryRequest, address: number): void {
    this.hear(by, address, On.SpeculativeWrite);
  }

  protected override eventOf(intent: Intent): On {
    if (intent === Intent.Read) return On.Read;
    return this.signals.speculativeWrite ? On.SpeculativeWrite : On.Write;
  }

  protected override answer(slot: number, event: On, above: number): number {
    const withheld = above & Holding.Withheld;
    const holding = super.answer(slot, withheld ? On.RemoteReadOfOld : event, above);
    if (this.lines.states[slot] !== Line.X) return holding | withheld;
    // X is no copy of its own: it only passes the request on.
    return (above & ~Holding.Dirty) | (holding & Holding.Dirty);
  }

  /** News from the L1 takes a look-up, but counts neither as an access nor as a use of the line. */
  private hear(by: MemoryRequest, address: number, event: On): number {
    const slot = this.lines.find(address);
    by.time += this.spec.latency;
    this.apply(slot, event);
    return slot;
  }
}
