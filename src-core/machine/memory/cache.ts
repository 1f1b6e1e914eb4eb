import type { Arena } from '../engine/arena';
import type { Instance } from '../engine/component';
import { zero, type Metrics } from '../engine/metrics';
import type { Random } from '../engine/random';
import { copyBytes, type AddressSpace } from './address-space';
import { ABSENT, CacheLines } from './cache-lines';
import type { FirstLevel } from './first-level';
import { HitTable } from './hit-table';
import {
  Grant,
  Holding,
  Intent,
  WriteKind,
  type Arbiter,
  type MemoryLevel,
  type PrivateLevel,
} from './level';
import { Action, LineEvent, MESI, Protocol, State } from './mesi';
import { Replacement, type ReplacementName } from './replacement';
import type { MemoryRequest } from './request';

export interface CacheSpec {
  size: number;
  ways: number;
  line: number;
  latency: number;
  replacement: ReplacementName;
  writeThrough: boolean;
  /** False for an instruction cache, which no snoop reaches. */
  coherent: boolean;
  /** True behind the interconnect. */
  shared?: boolean;
}

type CacheCounts = Record<'hits' | 'misses' | 'upgrades' | 'writebacks' | 'invalidations', number>;

const PROTOCOL = new Protocol(MESI);

const GRANT_OF_STATE: readonly Grant[] = [Grant.Old, Grant.Shared, Grant.Alone, Grant.Alone];

/**
 * A cache at any level. It holds the data that the program reads. A private cache includes the data
 * cache above it. A shared one includes nothing, and takes no part in coherence.
 */
export class Cache implements FirstLevel, Instance {
  readonly lines: CacheLines;
  readonly counts: CacheCounts = {
    hits: 0,
    misses: 0,
    upgrades: 0,
    writebacks: 0,
    invalidations: 0,
  };
  readonly space: AddressSpace;
  readonly granule: number;
  /** Hears of each line that is replaced. */
  onEviction: ((address: number) => void) | undefined = undefined;
  /** The coherent cache above this private one. */
  private upper: Cache | undefined = undefined;
  private hitTable: HitTable | undefined = undefined;
  private lastSlot: number = ABSENT;
  private readonly replacement: Replacement;

  constructor(
    readonly spec: CacheSpec,
    readonly lower: MemoryLevel,
    random: Random,
    readonly metricPrefixes: readonly string[],
  ) {
    const sets = spec.size / (spec.ways * spec.line);
    this.lines = new CacheLines(sets, spec.ways, spec.line);
    this.replacement = new Replacement(spec.replacement, sets, spec.ways, random);
    this.space = lower.space;
    this.granule = spec.line;
    this.space.observe(this.lines);
    if (spec.coherent && !spec.shared && lower instanceof Cache) lower.upper = this;
  }

  /** What is below a private cache. */
  private get below(): PrivateLevel {
    return this.lower as PrivateLevel;
  }

  get arbiter(): Arbiter {
    return this.below.arbiter;
  }

  get missCycles(): number {
    return this.spec.latency + this.below.missCycles;
  }

  /** The last private cache on this one's way down, which answers the interconnect's snoops. */
  get outermost(): Cache {
    return this.lower instanceof Cache ? this.lower.outermost : this;
  }

  get hitCycles(): number {
    return this.spec.latency;
  }

  get hitData(): DataView {
    return this.lines.data;
  }

  exposeHits(arena?: Arena): HitTable {
    if (arena) this.lines.moveTo(arena);
    this.hitTable = new HitTable(this.lines.sets, this.spec.line);
    this.replacement.follow(this.hitTable);
    return this.hitTable;
  }

  openHits(address: number, mayWrite: boolean): void {
    const slot = this.lastSlot;
    // A failed store-conditional, or a write that went through, may not have used the line.
    if (slot === ABSENT || !this.lines.holdsAt(slot, address)) return;
    if (!this.hitTable?.isFirst(address, slot)) return;
    const writable = mayWrite && this.lines.states[slot] === State.Modified;
    this.hitTable.open(address, writable, (this.lines.position(slot, address) - address) | 0);
  }

  needsInterconnect(address: number, intent: Intent): boolean {
    if (intent === Intent.Write && this.spec.writeThrough)
      return this.below.needsInterconnect(address, intent);
    const owns = intent === Intent.Own || intent === Intent.Write;
    const slot = this.lines.find(address);
    const state = slot === ABSENT ? State.Invalid : this.lines.states[slot];
    if (PROTOCOL.action(state, owns ? LineEvent.Own : LineEvent.Read) === Action.None) return false;
    return this.below.needsInterconnect(address, owns ? Intent.Own : Intent.Read);
  }

  read(
    by: MemoryRequest,
    intent: Intent,
    address: number,
    size: number,
    to: DataView,
    at: number,
  ): Grant {
    const slot = this.obtain(
      by,
      address,
      intent === Intent.Own ? LineEvent.Own : LineEvent.Read,
      true,
    );
    copyBytes(this.lines.data, this.lines.position(slot, address), to, at, size);
    return GRANT_OF_STATE[this.lines.states[slot]];
  }

  write(
    by: MemoryRequest,
    kind: WriteKind,
    address: number,
    size: number,
    from: DataView,
    at: number,
  ): void {
    const { lines } = this;
    const counted = kind === WriteKind.Store;
    if (!this.spec.writeThrough) {
      const replacesLine = size === this.spec.line && kind === WriteKind.WriteBack;
      const slot = this.obtain(by, address, LineEvent.Own, counted, replacesLine);
      lines.states[slot] = PROTOCOL.next(lines.states[slot], LineEvent.Write);
      copyBytes(from, at, lines.data, lines.position(slot, address), size);
      return;
    }
    // A write-through cache does not allocate on a write.
    const slot = lines.find(address);
    if (counted) {
      by.time += this.spec.latency;
      if (slot === ABSENT) this.counts.misses++;
      else this.counts.hits++;
    }
    if (slot !== ABSENT) {
      this.use(slot, address, false);
      copyBytes(from, at, lines.data, lines.position(slot, address), size);
    }
    this.lower.write(
      by,
      kind === WriteKind.Merge ? WriteKind.Store : kind,
      address,
      size,
      from,
      at,
    );
  }

  holds(address: number): boolean {
    return this.lines.find(address) !== ABSENT;
  }

  snoop(address: number, invalidate: boolean, into: DataView, at: number): number {
    const { lines } = this;
    const slot = lines.find(address);
    if (slot === ABSENT) return Holding.Nothing;
    const event = invalidate ? LineEvent.RemoteWrite : LineEvent.RemoteRead;
    if (invalidate) this.counts.invalidations++;
    if (!this.release(slot, event)) return Holding.Copy;
    copyBytes(lines.data, slot * lines.line, into, at, lines.line);
    return Holding.Copy | Holding.Dirty;
  }

  readCounts(): Metrics {
    return this.counts;
  }

  resetCounts(): void {
    zero(this.counts);
  }

  /** Brings a line into a state that allows `event`, and returns its slot. */
  private obtain(
    by: MemoryRequest,
    address: number,
    event: LineEvent,
    counted: boolean,
    skipData: boolean = false,
  ): number {
    const { lines, counts } = this;
    let slot = lines.find(address);
    const missing = slot === ABSENT;
    const state = missing ? State.Invalid : lines.states[slot];
    const action = PROTOCOL.action(state, event);
    let next = PROTOCOL.next(state, event);
    if (counted) {
      by.time += this.spec.latency;
      if (action === Action.None) counts.hits++;
      else counts.misses++;
      if (action === Action.Upgrade) counts.upgrades++;
    }
    if (action !== Action.None) {
      if (missing) slot = this.makeRoom(by, address);
      const tag = address & -lines.line;
      const reads = this.spec.coherent ? Intent.Read : Intent.Fetch;
      const intent = action === Action.Fetch ? reads : Intent.Own;
      const size = missing ? lines.line : 0;
      const grant = skipData
        ? Grant.Alone
        : this.lower.read(by, intent, tag, size, lines.data, slot * lines.line);
      // An old value serves this one read, and is not kept.
      if (grant !== Grant.Alone) next = grant === Grant.Old ? State.Invalid : State.Shared;
      lines.tags[slot] = tag;
    }
    lines.states[slot] = next;
    this.use(slot, address, missing);
    return slot;
  }

  private use(slot: number, address: number, filled: boolean): void {
    this.replacement.used(this.lines.setOf(address), slot, filled);
    this.lastSlot = slot;
  }

  private makeRoom(by: MemoryRequest, address: number): number {
    const { lines } = this;
    const set = lines.setOf(address);
    const empty = lines.findEmpty(set);
    if (empty !== ABSENT) return empty;
    const slot = this.replacement.victim(set);
    this.onEviction?.(lines.tags[slot]);
    if (this.release(slot, LineEvent.Evict)) {
      this.counts.writebacks++;
      this.lower.write(
        by,
        WriteKind.WriteBack,
        lines.tags[slot],
        lines.line,
        lines.data,
        slot * lines.line,
      );
    }
    return slot;
  }

  /** Applies a loss of rights, first to the cache above. Returns whether the line was dirty. */
  private release(slot: number, event: LineEvent): boolean {
    const { lines, upper } = this;
    const tag = lines.tags[slot];
    const invalidate = event !== LineEvent.RemoteRead;
    let state: State = lines.states[slot];
    for (let offset = 0; upper && offset < lines.line; offset += upper.granule) {
      const answer = upper.snoop(
        (tag + offset) | 0,
        invalidate,
        lines.data,
        slot * lines.line + offset,
      );
      if (answer & Holding.Dirty) state = PROTOCOL.next(state, LineEvent.Write);
    }
    this.hitTable?.closeLine(tag, !invalidate);
    lines.states[slot] = PROTOCOL.next(state, event);
    return PROTOCOL.action(state, event) === Action.Flush;
  }
}
