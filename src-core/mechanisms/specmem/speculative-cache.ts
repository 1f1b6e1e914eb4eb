import type { Metrics } from '../../machine/engine/metrics';
import { ABSENT } from '../../machine/memory/cache-lines';
import { Grant, Holding, Intent } from '../../machine/memory/level';
import { goesBelow } from '../../machine/memory/protocol';
import type { MemoryRequest } from '../../machine/memory/request';
import { Do, Line, On } from './protocol';
import { SignalledCache, type CacheWiring, type Shape } from './signalled-cache';
import { SpeculativeL2 } from './speculative-l2';
import { BASIC, IMPROVED } from './tables';

export const VARIANTS = ['off', 'basic', 'improved'] as const;
export type Variant = (typeof VARIANTS)[number];
export type RollbackCause = 'remoteWrite' | 'replacement' | 'expiring';

const saves = (action: Do): boolean => action === Do.Save || action === Do.SaveAndClaim;
const claims = (action: Do): boolean => action === Do.Claim || action === Do.SaveAndClaim;

/** The first-level data cache of specMEM. It holds a speculation's values, and finds its failure. */
export class SpeculativeCache extends SignalledCache {
  speculating: boolean = false;
  onRollback: (cause: RollbackCause, address: number, writer?: MemoryRequest) => void = () =>
    undefined;
  private readonly second: SpeculativeL2 | undefined;
  private saveCount: number = 0;
  /** The slots that a bulk change may concern, each once, so that the host need not visit all. */
  private readonly marked: Int32Array;
  private readonly isMarked: Uint8Array;
  private markedCount: number = 0;

  constructor(
    shape: Shape,
    readonly variant: Variant,
    wiring: CacheWiring,
  ) {
    super(shape, variant === 'improved' ? IMPROVED : BASIC, wiring);
    this.second = wiring.lower instanceof SpeculativeL2 ? wiring.lower : undefined;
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

  override readCounts(): Metrics {
    return { ...this.counts, saves: this.saveCount };
  }

  override resetCounts(): void {
    super.resetCounts();
    this.saveCount = 0;
  }

  protected override eventOf(intent: Intent): On {
    if (intent === Intent.Read) return this.speculating ? On.SpeculativeRead : On.Read;
    return this.speculating ? On.SpeculativeWrite : On.Write;
  }

  protected override reachesInterconnect(action: Do, address: number): boolean {
    if (!goesBelow(action)) return saves(action) && !this.second;
    return !this.replacesUnsafe(address) && super.reachesInterconnect(action, address);
  }

  protected override perform(
    by: MemoryRequest,
    action: Do,
    next: Line,
    address: number,
    slot: number,
  ): number {
    if (goesBelow(action)) return this.request(by, action, next, address, slot);
    if (action === Do.RollBack) return this.rollBack('expiring', address);
    if (saves(action)) {
      this.saveCount++;
      this.writeBack(by, slot);
    }
    if (claims(action)) this.second?.claim(by, address);
    this.enter(slot, next);
    return slot;
  }

  /** An old value is XP even if a speculation has asked for it, so that the rollback drops it. */
  protected override afterGrant(next: Line, grant: Grant): Line {
    return grant === Grant.Old ? Line.XP : super.afterGrant(next, grant);
  }

  protected override enter(slot: number, state: Line): void {
    super.enter(slot, state);
    if (state <= Line.M || this.isMarked[slot]) return;
    this.isMarked[slot] = 1;
    this.marked[this.markedCount++] = slot;
  }

  protected override answer(slot: number, event: On, above: number): number {
    const { states, tags } = this.lines;
    const { action } = this.protocol.step(states[slot], event);
    if (action === Do.Withhold) return Holding.Copy | Holding.Withheld;
    if (action === Do.RollBack) this.rollBack('remoteWrite', tags[slot]);
    if (states[slot] === Line.I) return Holding.Copy;
    const holding = super.answer(slot, event, above);
    // An expiring copy stays listed after a write, and leaves a read to the cache that made it expire.
    return states[slot] === Line.XP ? holding | Holding.Aside : holding;
  }

  /** A miss, with its signals. It fails a speculation if it finds no room, or gets an old value. */
  private request(
    by: MemoryRequest,
    action: Do,
    next: Line,
    address: number,
    slot: number,
  ): number {
    if (this.replacesUnsafe(address)) return this.rollBack('replacement', address);
    const { signals } = this;
    signals.speculativeWrite = this.speculating && action !== Do.Fetch;
    signals.master = by;
    const filled = super.perform(by, action, next, address, slot);
    signals.speculativeWrite = false;
    signals.master = undefined;
    const expired = this.speculating && this.lines.states[filled] === Line.XP;
    return expired ? this.rollBack('expiring', address) : filled;
  }

  private isUnsafe(slot: number): boolean {
    return this.protocol.find(this.lines.stateIn(slot), On.Replace)?.action === Do.RollBack;
  }

  /** Whether an access would push a line of the speculation out of this cache, or out of the L2. */
  private replacesUnsafe(address: number): boolean {
    if (!this.speculating || this.holds(address)) return false;
    const victim = this.second?.victimFor(address);
    return (
      this.isUnsafe(this.slotFor(address)) ||
      (victim !== undefined && this.isUnsafe(this.lines.find(victim)))
    );
  }

  /** The hardware does this with a masked reset, in no time of its own. It leaves only MESI's states. */
  private changeAll(event: On): void {
    while (this.markedCount > 0) {
      const slot = this.marked[--this.markedCount];
      this.isMarked[slot] = 0;
      if (this.lines.states[slot] > Line.M) this.apply(slot, event);
    }
    this.hitTable?.closeAll();
  }

  private rollBack(cause: RollbackCause, address: number): typeof ABSENT {
    this.changeAll(On.Rollback);
    this.speculating = false;
    this.onRollback(cause, address, this.signals.master);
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
