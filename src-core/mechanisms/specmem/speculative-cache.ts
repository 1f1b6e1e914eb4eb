import type { Arena } from '../../machine/engine/arena';
import { zero, type Metrics } from '../../machine/engine/metrics';
import { copyBytes, type AddressSpace } from '../../machine/memory/address-space';
import { ABSENT } from '../../machine/memory/cache-lines';
import type { FirstLevel } from '../../machine/memory/first-level';
import { HitTable } from '../../machine/memory/hit-table';
import {
  Grant,
  Holding,
  Intent,
  WriteKind,
  type Arbiter,
  type SnoopedCache,
} from '../../machine/memory/level';
import type { MemoryRequest } from '../../machine/memory/request';
import { EXPIRING_COPY, type Backing } from './backing';
import { LineStore, type Shape } from './line-store';
import { Do, goesBelow, Line, On } from './protocol';
import { SpeculativeL2 } from './speculative-l2';
import { BASIC, IMPROVED } from './tables';

export const VARIANTS = ['off', 'basic', 'improved'] as const;
export type Variant = (typeof VARIANTS)[number];
export type RollbackCause = 'remoteWrite' | 'replacement' | 'expiring';

/** The first-level data cache of specMEM. It holds a speculation's values, and finds its failure. */
export class SpeculativeCache extends LineStore implements FirstLevel, SnoopedCache {
  readonly space: AddressSpace;
  readonly arbiter: Arbiter;
  readonly outermost: SnoopedCache;
  readonly hitCycles: number;
  speculating: boolean = false;
  onRollback: (cause: RollbackCause, address: number, writer?: MemoryRequest) => void = () =>
    undefined;
  private readonly saved: Record<'saves', number> = { saves: 0 };
  private readonly hitTable: HitTable;
  private lastSlot: number = ABSENT;
  /** The slots that a bulk change may concern, each once, so that the host need not visit all. */
  private readonly marked: Int32Array;
  private readonly isMarked: Uint8Array;
  private markedCount: number = 0;

  constructor(
    shape: Shape,
    readonly variant: Variant,
    below: Backing,
    metricPrefixes: readonly string[],
  ) {
    const improved = variant === 'improved';
    super(
      shape,
      improved ? IMPROVED : BASIC,
      improved ? [Line.M, Line.UM] : [Line.M],
      below,
      metricPrefixes,
    );
    this.space = below.bus.space;
    this.arbiter = below.bus.arbiter;
    this.outermost = below instanceof SpeculativeL2 ? below.under(this) : this;
    this.hitCycles = shape.latency;
    this.hitTable = new HitTable(this.lines.sets, shape.line);
    this.replacement.follow(this.hitTable);
    this.marked = new Int32Array(this.lines.tags.length);
    this.isMarked = new Uint8Array(this.lines.tags.length);
    this.space.observe({ aboutToChange: (address, length) => this.kernelWrites(address, length) });
  }

  /** The core has reached a barrier. */
  arrive(): void {
    this.changeAll(On.Arrival);
    this.speculating = this.variant !== 'off';
  }

  /** Every core has reached it. */
  complete(): void {
    this.changeAll(On.Completion);
    this.speculating = false;
  }

  get hitData(): DataView {
    return this.lines.data;
  }

  exposeHits(arena: Arena): HitTable {
    this.lines.moveTo(arena);
    return this.hitTable;
  }

  openHits(address: number, mayWrite: boolean): void {
    const slot = this.lastSlot;
    if (slot === ABSENT || !this.lines.holdsAt(slot, address)) return;
    if (!this.hitTable.isFirst(address, slot) || !this.changesNothing(slot, false)) return;
    const writable = mayWrite && this.changesNothing(slot, true);
    this.hitTable.open(address, writable, (this.lines.position(slot, address) - address) | 0);
  }

  needsInterconnect(address: number, intent: Intent): boolean {
    const event = this.eventOf(intent !== Intent.Read);
    const slot = this.lines.find(address);
    const { action } = this.table.step(this.stateIn(slot), event);
    if (action === Do.Save || action === Do.SaveAndClaim) return !this.below.keepsLines;
    if (!goesBelow(action) || (slot === ABSENT && this.replacesUnsafe(address))) return false;
    return this.below.needsBus(
      address & -this.granule,
      event === On.SpeculativeRead ? On.Read : event,
    );
  }

  read(
    by: MemoryRequest,
    intent: Intent,
    address: number,
    size: number,
    to: DataView,
    at: number,
  ): Grant {
    const slot = this.access(by, address, intent === Intent.Own, true);
    if (slot !== ABSENT)
      copyBytes(this.lines.data, this.lines.position(slot, address), to, at, size);
    return Grant.Shared;
  }

  write(
    by: MemoryRequest,
    kind: WriteKind,
    address: number,
    size: number,
    from: DataView,
    at: number,
  ): void {
    const slot = this.access(by, address, true, kind === WriteKind.Store);
    if (slot !== ABSENT)
      copyBytes(from, at, this.lines.data, this.lines.position(slot, address), size);
  }

  snoop(address: number, invalidate: boolean, into: DataView, at: number): number {
    const slot = this.lines.find(address);
    if (slot === ABSENT) return Holding.Nothing;
    const event = this.below.signals.snoopEvent(invalidate);
    if (this.table.step(this.stateIn(slot), event).action === Do.RollBack)
      this.rollBack('remoteWrite', address);
    const action = this.stateIn(slot) === Line.I ? Do.Nothing : this.lose(slot, event, into, at);
    if (action === Do.Withhold) return Holding.Copy | Holding.Withheld;
    if (this.stateIn(slot) === Line.I) this.counts.invalidations++;
    const copy = this.stateIn(slot) === Line.XP ? EXPIRING_COPY : Holding.Copy;
    return action === Do.Flush ? copy | Holding.Dirty : copy;
  }

  /** The L2 is replacing a line. Returns whether dirty data was copied to `into`. */
  surrender(address: number, into: DataView, at: number): boolean {
    const slot = this.lines.find(address);
    if (slot === ABSENT) return false;
    this.counts.invalidations++;
    return this.lose(slot, On.Replace, into, at) === Do.Flush;
  }

  override readCounts(): Metrics {
    return { ...this.counts, ...this.saved };
  }

  override resetCounts(): void {
    super.resetCounts();
    zero(this.saved);
  }

  private eventOf(writes: boolean): On {
    if (this.speculating) return writes ? On.SpeculativeWrite : On.SpeculativeRead;
    return writes ? On.Write : On.Read;
  }

  private changesNothing(slot: number, writes: boolean): boolean {
    const { action, to } = this.table.step(this.stateIn(slot), this.eventOf(writes));
    return action === Do.Nothing && to === this.stateIn(slot);
  }

  private isUnsafe(slot: number): boolean {
    return this.table.find(this.stateIn(slot), On.Replace)?.action === Do.RollBack;
  }

  /** Whether a miss would push a line of the speculation out of this cache, or out of the L2. */
  private replacesUnsafe(address: number): boolean {
    if (!this.speculating) return false;
    const victim = this.below.victimFor(address & -this.granule);
    return (
      this.isUnsafe(this.slotFor(address)) ||
      (victim !== undefined && this.isUnsafe(this.lines.find(victim)))
    );
  }

  /** Returns the slot of the line, ready for the access, unless the access ends the speculation. */
  private access(by: MemoryRequest, address: number, writes: boolean, counted: boolean): number {
    const { lines, below, granule } = this;
    const tag = address & -granule;
    const event = this.eventOf(writes);
    let slot = lines.find(address);
    const step = this.table.step(this.stateIn(slot), event);
    const { action } = step;
    let { to } = step;
    if (counted) {
      by.time += this.shape.latency;
      this.countAccess(action);
    }
    if (action === Do.RollBack) return this.rollBack('expiring', address);
    if (slot === ABSENT && this.replacesUnsafe(address))
      return this.rollBack('replacement', address);
    if (slot === ABSENT) slot = this.makeRoom(by, address);
    if (goesBelow(action)) {
      const size = action === Do.Upgrade ? 0 : granule;
      const most = below.obtain(
        by,
        writes ? event : On.Read,
        tag,
        size,
        lines.data,
        slot * granule,
      );
      if (most === Line.XP && this.speculating) return this.rollBack('expiring', address);
      if (to === Line.E) to = most;
      lines.tags[slot] = tag;
    }
    if (action === Do.Save || action === Do.SaveAndClaim) {
      this.saved.saves++;
      below.writeBack(by, tag, granule, lines.data, slot * granule);
    }
    if (action === Do.Claim || action === Do.SaveAndClaim) below.claim(by, tag);
    this.setState(slot, to);
    this.replacement.used(lines.setOf(address), slot, false);
    return (this.lastSlot = slot);
  }

  private makeRoom(by: MemoryRequest, address: number): number {
    const { lines, granule } = this;
    const slot = this.slotFor(address);
    if (this.stateIn(slot) === Line.I) return slot;
    const { action, to } = this.table.step(this.stateIn(slot), On.Replace);
    this.setState(slot, to);
    if (action === Do.Flush) {
      this.counts.writebacks++;
      this.below.writeBack(by, lines.tags[slot], granule, lines.data, slot * granule);
    }
    return slot;
  }

  /** Applies an event from outside, and returns its action. Flushed data is copied to `into`. */
  private lose(slot: number, event: On, into: DataView, at: number): Do {
    const { lines, granule } = this;
    const { action, to } = this.table.step(this.stateIn(slot), event);
    if (to !== this.stateIn(slot) || action === Do.Flush)
      this.hitTable.closeLine(lines.tags[slot], false);
    if (action === Do.Flush) copyBytes(lines.data, slot * granule, into, at, granule);
    this.setState(slot, to);
    return action;
  }

  private setState(slot: number, state: Line): void {
    this.lines.states[slot] = state;
    if (state <= Line.M || this.isMarked[slot]) return;
    this.isMarked[slot] = 1;
    this.marked[this.markedCount++] = slot;
  }

  /** The hardware does this with a masked reset, in no time of its own. It leaves only MESI's states. */
  private changeAll(event: On): void {
    while (this.markedCount > 0) {
      const slot = this.marked[--this.markedCount];
      this.isMarked[slot] = 0;
      if (this.stateIn(slot) > Line.M)
        this.lines.states[slot] = this.table.step(this.stateIn(slot), event).to;
    }
    this.hitTable.closeAll();
  }

  private rollBack(cause: RollbackCause, address: number): typeof ABSENT {
    this.changeAll(On.Rollback);
    this.speculating = false;
    this.lastSlot = ABSENT;
    this.onRollback(cause, address, this.below.signals.master);
    return ABSENT;
  }

  /** A system call of a thread that has not reached the barrier is a remote write like any other. */
  private kernelWrites(address: number, length: number): void {
    if (!this.speculating) return;
    this.lines.forEachIn(address, length, (slot) => {
      if (this.isUnsafe(slot)) this.rollBack('remoteWrite', this.lines.tags[slot]);
    });
  }
}
