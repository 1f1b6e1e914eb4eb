import { copyBytes } from '../../machine/memory/address-space';
import { ABSENT } from '../../machine/memory/cache-lines';
import { Holding, type PrivateLevel, type SnoopedCache } from '../../machine/memory/level';
import type { MemoryRequest } from '../../machine/memory/request';
import type { Backing, BusBacking, BusSignals } from './backing';
import { LineStore, type Shape } from './line-store';
import { Do, goesBelow, Line, On } from './protocol';
import type { SpeculativeCache } from './speculative-cache';
import { SECOND_LEVEL } from './tables';

/** The private L2 of specMEM. It includes its L1, and keeps the old values of what that has written. */
export class SpeculativeL2 extends LineStore implements Backing, SnoopedCache {
  readonly bus: PrivateLevel;
  readonly signals: BusSignals;
  readonly keepsLines: boolean = true;
  private upper!: SpeculativeCache;

  constructor(shape: Shape, below: BusBacking, metricPrefixes: readonly string[]) {
    super(shape, SECOND_LEVEL, [Line.M, Line.U], below, metricPrefixes);
    this.bus = below.bus;
    this.signals = below.signals;
  }

  under(upper: SpeculativeCache): this {
    this.upper = upper;
    return this;
  }

  needsBus(tag: number, request: On): boolean {
    return goesBelow(this.table.step(this.stateOf(tag), request).action);
  }

  victimFor(tag: number): number | undefined {
    if (this.holds(tag)) return undefined;
    const slot = this.slotFor(tag);
    return this.stateIn(slot) === Line.I ? undefined : this.lines.tags[slot];
  }

  obtain(
    by: MemoryRequest,
    request: On,
    tag: number,
    size: number,
    to: DataView,
    at: number,
  ): Line {
    const { lines, granule } = this;
    let slot = lines.find(tag);
    const step = this.table.step(this.stateIn(slot), request);
    let state = step.to;
    by.time += this.shape.latency;
    this.countAccess(step.action);
    if (slot === ABSENT) slot = this.makeRoom(by, tag);
    if (goesBelow(step.action)) {
      const wanted = step.action === Do.Upgrade ? 0 : granule;
      const most = this.below.obtain(by, request, tag, wanted, lines.data, slot * granule);
      if (state === Line.E) state = most === Line.XP ? Line.X : most;
      lines.tags[slot] = tag;
    }
    lines.states[slot] = state;
    this.replacement.used(lines.setOf(tag), slot, false);
    copyBytes(lines.data, slot * granule, to, at, size);
    if (state === Line.X) return Line.XP;
    return state === Line.S ? Line.S : Line.E;
  }

  writeBack(by: MemoryRequest, tag: number, size: number, from: DataView, at: number): void {
    const slot = this.lines.find(tag);
    by.time += this.shape.latency;
    this.apply(slot, On.WriteBack);
    copyBytes(from, at, this.lines.data, slot * size, size);
  }

  claim(by: MemoryRequest, tag: number): void {
    by.time += this.shape.latency;
    this.apply(this.lines.find(tag), On.SpeculativeWrite);
  }

  snoop(address: number, invalidate: boolean, into: DataView, at: number): number {
    const { lines, granule, upper } = this;
    const slot = lines.find(address);
    if (slot === ABSENT) return Holding.Nothing;
    const above = upper.snoop(address, invalidate, lines.data, slot * granule);
    if (above & Holding.Dirty) this.apply(slot, On.WriteBack);
    const withheld = above & Holding.Withheld;
    const event = withheld ? On.RemoteReadOfOld : this.signals.snoopEvent(invalidate);
    const flushes = this.apply(slot, event) === Do.Flush;
    if (flushes) copyBytes(lines.data, slot * granule, into, at, granule);
    if (this.stateIn(slot) === Line.I) this.counts.invalidations++;
    // X is no copy of its own: it only passes the request on.
    const copy = this.stateIn(slot) === Line.X ? above & ~Holding.Dirty : Holding.Copy | withheld;
    return flushes ? copy | Holding.Dirty : copy;
  }

  private apply(slot: number, event: On): Do {
    const { action, to } = this.table.step(this.stateIn(slot), event);
    this.lines.states[slot] = to;
    return action;
  }

  private makeRoom(by: MemoryRequest, tag: number): number {
    const { lines, granule } = this;
    const slot = this.slotFor(tag);
    if (this.stateIn(slot) === Line.I) return slot;
    if (this.upper.surrender(lines.tags[slot], lines.data, slot * granule))
      this.apply(slot, On.WriteBack);
    if (this.apply(slot, On.Replace) === Do.Flush) {
      this.counts.writebacks++;
      this.below.writeBack(by, lines.tags[slot], granule, lines.data, slot * granule);
    }
    return slot;
  }
}
