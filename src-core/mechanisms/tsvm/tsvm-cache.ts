import type { FunctionUnit } from '../../machine/cpu/function-unit';
import type { Processor } from '../../machine/cpu/processor';
import type { Instance } from '../../machine/engine/component';
import { zero, zeroCounts, type Metrics, type MetricTable } from '../../machine/engine/metrics';
import type { Scheduler } from '../../machine/engine/scheduler';
import type { PrivateLevel } from '../../machine/memory/level';
import { CacheEntries, type Entry } from './cache-entries';
import { CoreLink, type StorePort } from './core-link';
import { isSyncInstruction } from './instruction';
import { SpillUnit, type SpillClient } from './spill-unit';
import { makeScope, makeTag, matches, NO_TAG, scopeOf, sharedScopeOf, VARIABLE_MASK } from './tag';
import { Service, serviceOf } from './trace';
import type { Snooper, UpdateBus } from './update-bus';
import { Block, EMPTY, Operation, type Variable } from './variable';

export interface TsvmCacheSpec {
  entries: number;
  latency: number;
  ageingPeriod: number;
  writeBuffer: number;
}

export const CACHE_METRICS = {
  hits: { unit: 'accesses', help: 'Accesses that found their tag' },
  misses: { unit: 'accesses', help: 'Accesses that did not find their tag' },
  evictions: { unit: 'entries', help: 'Variables in use that were replaced' },
  writebacks: { unit: 'entries', help: 'Variables written to memory' },
  memoryLoads: { unit: 'entries', help: 'Misses that memory served' },
  transfers: { unit: 'entries', help: 'Misses that another cache or a write buffer served' },
  overtakenLoads: { unit: 'entries', help: 'Loads from memory abandoned for a value on the bus' },
  memoryAccesses: { unit: 'accesses', help: 'Reads of the tables, and transfers of variables' },
  updatesReceived: { unit: 'transactions', help: 'Others’ updates of its own tasks and threads' },
  updatesIgnored: { unit: 'transactions', help: 'Updates of other tasks and threads' },
} as const satisfies MetricTable;

/** What an instruction needs of the write buffer before it can go on. */
enum Awaiting {
  Nothing = 0,
  Room = 1,
  /** A reset has made its change, and is clearing the records that had been spilled. */
  Drain = 2,
}

/**
 * One core's TSVM cache. It blocks and peeks on its own copy; every change takes effect on the
 * update bus, where the condition is tested once more.
 */
export class TsvmCache implements FunctionUnit, Instance, StorePort, Snooper, SpillClient {
  readonly counts: Record<keyof typeof CACHE_METRICS, number> = zeroCounts(CACHE_METRICS);
  readonly metricPrefixes: string[] = ['tsvm'];
  /** The no-replace entry that marks each scope to which the cache belongs, oldest first. */
  readonly markers: Map<number, Entry> = new Map();
  /** The entry of the core's instruction, which is not replaced until that ends. */
  private current: Entry | undefined = undefined;
  private awaiting: Awaiting = Awaiting.Nothing;
  private link!: CoreLink;
  readonly entries: CacheEntries;
  readonly spill: SpillUnit;
  private readonly scheduler: Scheduler;
  private readonly place: number;

  constructor(
    private readonly spec: TsvmCacheSpec,
    private readonly bus: UpdateBus,
    private readonly memory: PrivateLevel,
  ) {
    this.scheduler = bus.machine.scheduler;
    this.place = bus.connect(this);
    const random = bus.machine.random(`tsvm${this.place}`);
    this.entries = new CacheEntries(spec.entries, spec.ageingPeriod, random);
    this.spill = new SpillUnit(this.scheduler, memory, bus.tables, this);
  }

  attach(core: Processor): void {
    this.link = new CoreLink(core, this.bus.machine, this.bus.blocking, this);
    this.spill.port.actor = { name: `TSVM cache ${core.number}` };
    this.metricPrefixes.push(`core${core.number}.tsvm`);
  }

  /** The first task has every core. */
  start(): void {
    this.join(makeScope(0, 0));
  }

  executes(word: number): boolean {
    return isSyncInstruction(word);
  }

  execute(_core: Processor, _fields: number, word: number): void {
    this.link.execute(word);
  }

  describeWait(): string | undefined {
    return this.link.describeWait();
  }

  attempt(first: boolean): void {
    const { link } = this;
    const { operation, tag } = link.instruction;
    const lookedUp = this.scheduler.now + this.spec.latency;
    if (operation === Operation.Enter) {
      this.join(scopeOf(tag));
      this.join(sharedScopeOf(scopeOf(tag)));
      link.finish(lookedUp);
    } else if (operation === Operation.Reset) {
      this.bus.request(this.place, lookedUp);
    } else {
      const entry = this.lookUp(tag, first);
      if (!entry) this.awaiting = Awaiting.Room;
      else if (!this.settlesLocally(entry, lookedUp)) this.bus.request(this.place, lookedUp);
    }
  }

  ended(): void {
    if (this.current) this.current.noReplace = false;
    this.current = undefined;
  }

  granted(): void {
    const { bus, link, current: entry } = this;
    const { operation, tag, ignored, value } = link.instruction;
    if (!entry) {
      this.reset(tag, ignored);
    } else if (entry.loading) {
      this.fetch(entry);
    } else if (!this.settlesLocally(entry, this.scheduler.now + 1)) {
      const time = bus.occupy(
        link,
        serviceOf(operation),
        (operation === Operation.Write ? value : entry).size,
      );
      if (operation === Operation.Preload) {
        link.finish(time);
      } else {
        bus.tables.changed(tag);
        link.perform(entry, time);
      }
      bus.update(tag, entry);
    }
  }

  supply(tag: number): Variable | undefined {
    const entry = this.entries.find(tag);
    return entry && !entry.loading ? entry : this.spill.buffer.get(tag);
  }

  snoopUpdate(tag: number, variable: Variable, time: number): void {
    this.spill.follow(tag, 0, variable);
    let entry = this.entries.find(tag);
    if (entry === variable) return;
    if (!this.markers.has(scopeOf(tag))) {
      this.counts.updatesIgnored++;
      return;
    }
    this.counts.updatesReceived++;
    // Without room the update is let pass: its sender keeps the value.
    if (!entry && this.hasRoom) entry = this.allocate(tag);
    if (!entry) return;
    this.entries.touch(entry, this.scheduler.now);
    this.overwrite(entry, variable, time);
  }

  snoopReset(pattern: number, ignored: number, time: number): void {
    this.spill.follow(pattern, ignored, EMPTY);
    for (const entry of this.entries.all) {
      if (entry.tag === NO_TAG || !matches(entry.tag, pattern, ignored)) continue;
      this.overwrite(entry, EMPTY, time);
    }
    if ((ignored & VARIABLE_MASK) !== VARIABLE_MASK) return;
    // A task or a thread has ended, unless this core is still at work in it.
    for (const scope of this.markers.keys()) {
      const inUse = this.current !== undefined && scopeOf(this.current.tag) === scope;
      if (!inUse && matches(makeTag(scope, 0), pattern, ignored)) this.leave(scope);
    }
  }

  loaded(variable: Variable): void {
    this.counts.memoryLoads++;
    this.fill(this.current!, variable);
    this.attempt(false);
  }

  drained(): void {
    if (this.awaiting === Awaiting.Room && this.hasRoom) {
      this.link.retryAt(this.scheduler.now + 1);
    } else if (this.awaiting === Awaiting.Drain && this.spill.buffer.size === 0) {
      this.link.finish(this.scheduler.now + 1);
    } else {
      return;
    }
    this.awaiting = Awaiting.Nothing;
  }

  readCounts(): Metrics {
    return this.counts;
  }

  resetCounts(): void {
    zero(this.counts);
  }

  private get hasRoom(): boolean {
    return this.spill.buffer.size < this.spec.writeBuffer;
  }

  /** Finds or reserves the instruction's entry. A miss gets none while the write buffer is full. */
  private lookUp(tag: number, counted: boolean): Entry | undefined {
    this.join(scopeOf(tag));
    let entry = this.entries.find(tag);
    if (counted) this.counts[entry ? 'hits' : 'misses']++;
    if (!entry) {
      if (!this.hasRoom) return undefined;
      entry = this.allocate(tag)!;
      entry.loading = true;
    }
    entry.noReplace = true;
    this.entries.touch(entry, this.scheduler.now);
    return (this.current = entry);
  }

  /** Peeks and blocks need no bus. Returns whether the instruction was one of them. */
  private settlesLocally(entry: Entry, time: number): boolean {
    if (entry.loading) return false;
    const { operation } = this.link.instruction;
    const block = entry.blocks(operation);
    if (block !== Block.None) this.link.block(block, entry.count);
    else if (operation === Operation.Peek) this.link.perform(entry, time);
    else return false;
    return true;
  }

  /** Memory may be out of date while any cache has the variable, so the caches are asked first. */
  private fetch(entry: Entry): void {
    const copy = this.bus.ask(entry.tag);
    const time = this.bus.occupy(this.link, Service.Miss, copy?.size ?? 0);
    if (copy) {
      this.counts.transfers++;
      this.fill(entry, copy);
      this.link.retryAt(time);
    } else {
      this.spill.load(entry.tag, time);
    }
  }

  private fill(entry: Entry, variable: Variable): void {
    entry.copy(variable);
    entry.loading = false;
  }

  /** A value on the bus is newer than whatever a load in flight would bring. */
  private overwrite(entry: Entry, variable: Variable, time: number): void {
    if (entry.loading && this.spill.abandonLoad()) {
      this.counts.overtakenLoads++;
      this.link.retryAt(time);
    }
    this.fill(entry, variable);
  }

  private reset(pattern: number, ignored: number): void {
    const { bus, link } = this;
    const time = bus.occupy(link, Service.Reset, 0);
    const spilled = bus.tables.spilled(pattern, ignored);
    bus.reset(pattern, ignored);
    for (const tag of spilled) {
      bus.tables.changed(tag);
      this.spill.writeBack(tag, EMPTY);
    }
    link.announceReset(time);
    if (spilled.length > 0) this.awaiting = Awaiting.Drain;
    else link.finish(time);
  }

  private allocate(tag: number): Entry | undefined {
    const entry = this.entries.victim(this.scheduler.now);
    if (!entry) return undefined;
    this.evict(entry);
    this.entries.assign(entry, tag);
    return entry;
  }

  private evict(entry: Entry): void {
    if (entry.tag === NO_TAG) return;
    if (!entry.empty) this.counts.evictions++;
    this.spill.writeBack(entry.tag, entry);
  }

  /** Markers may take half of the entries. Beyond that, the cache leaves its oldest scope. */
  private join(scope: number): void {
    if (this.markers.has(scope)) return;
    if (this.markers.size === this.spec.entries >> 1) this.leave(this.markers.keys().next().value!);
    this.bus.tables.open(scope, this.memory.space);
    const marker = this.allocate(NO_TAG)!;
    marker.noReplace = true;
    this.markers.set(scope, marker);
  }

  private leave(scope: number): void {
    for (const entry of this.entries.all) {
      if (entry.tag === NO_TAG || scopeOf(entry.tag) !== scope) continue;
      this.evict(entry);
      this.entries.drop(entry);
    }
    this.entries.drop(this.markers.get(scope)!);
    this.markers.delete(scope);
  }
}
