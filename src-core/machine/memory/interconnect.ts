import type { Instance } from '../engine/component';
import { zero, type Metrics, type MetricTable } from '../engine/metrics';
import type { Agent, Scheduler } from '../engine/scheduler';
import { copyBytes, type AddressSpace } from './address-space';
import { Traffic, type InterconnectTrace } from './interconnect-trace';
import {
  Grant,
  Holding,
  Intent,
  MAX_LINE,
  MIN_LINE,
  WriteKind,
  type Arbiter,
  type MemoryLevel,
  type PrivateLevel,
  type Requester,
} from './level';
import { LineTable } from './line-table';
import type { MemoryRequest } from './request';

export const INTERCONNECT_METRICS = {
  transactions: {
    unit: 'transactions',
    help: 'Reads, upgrades, writes, write-backs and refused requests',
  },
  reads: { unit: 'transactions', help: 'Requests for data, instructions included' },
  upgrades: { unit: 'transactions', help: 'Requests to own a line that the cache has already' },
  writes: { unit: 'transactions', help: 'Stores that were written through or not cached' },
  writebacks: { unit: 'transactions', help: 'Dirty lines that were evicted' },
  invalidations: { unit: 'lines', help: 'Copies destroyed for another core’s write' },
  transfers: { unit: 'lines', help: 'Dirty lines supplied by another cache' },
  waitCycles: { unit: 'cycles', help: 'Time that requests queued before being served, summed' },
} as const satisfies MetricTable;

export const NO_REQUEST = Infinity;

/** What a transaction needs of the other nodes. */
export enum Reach {
  Nobody = 0,
  /** They were asked, or told to invalidate, and had no dirty data. */
  Answered = 1,
  Supplied = 2,
}

function trafficOf(intent: Intent, size: number): Traffic {
  if (intent === Intent.Own) return size === 0 ? Traffic.Upgrade : Traffic.Own;
  return intent === Intent.Fetch ? Traffic.Fetch : Traffic.Read;
}

/**
 * Keeps the private caches coherent. A transaction takes effect all at once, in the cycle in which
 * it is granted. A subclass decides when that is and how long it takes.
 */
export abstract class Interconnect implements PrivateLevel, Arbiter, Agent, Instance {
  readonly space: AddressSpace;
  readonly arbiter: Arbiter = this;
  readonly missCycles: number = 0;
  granule: number = MIN_LINE;
  protected readonly id: number;
  readonly requesters: Requester[] = [];
  /** When each node's request arrives or arrived. */
  arrivals: Float64Array = new Float64Array(0);
  table: LineTable = new LineTable(MIN_LINE, 0);
  protected readonly counts: Record<keyof typeof INTERCONNECT_METRICS, number> = {
    transactions: 0,
    reads: 0,
    upgrades: 0,
    writes: 0,
    writebacks: 0,
    invalidations: 0,
    transfers: 0,
    waitCycles: 0,
  };
  /** The requesters that may refuse another's request. */
  private readonly objectors: Requester[] = [];
  private readonly supplied: DataView = new DataView(new ArrayBuffer(MAX_LINE));
  /** Whether a holder has withheld the line of the present read. */
  private withheld: boolean = false;

  constructor(
    readonly scheduler: Scheduler,
    private readonly lower: MemoryLevel,
    readonly metricPrefixes: readonly string[],
    /** Whether every cache sees every transaction, so that the exact holders are known. */
    private readonly broadcasts: boolean,
    readonly trace: InterconnectTrace | undefined,
  ) {
    this.space = lower.space;
    this.id = scheduler.add(this);
  }

  abstract request(node: number, time: number): void;
  abstract act(): void;
  /** Advances `by.time` to where the levels below begin to work. */
  protected abstract begin(by: Requester): void;
  /** Advances `by.time` to the end of a read or an upgrade that began to be served at `start`. */
  protected abstract finishRead(
    by: Requester,
    start: number,
    reach: Reach,
    size: number,
    row: number,
  ): void;
  protected abstract finishWrite(
    by: MemoryRequest,
    kind: WriteKind,
    reach: Reach,
    size: number,
    row: number,
  ): void;

  attach(requester: Requester): number {
    const nodes = this.requesters.push(requester);
    this.granule = Math.max(this.granule, requester.line);
    this.arrivals = new Float64Array(nodes).fill(NO_REQUEST);
    this.table = new LineTable(this.granule, nodes);
    return nodes - 1;
  }

  screenFor(requester: Requester): void {
    this.objectors.push(requester);
  }

  refuses(by: Requester, writes: boolean): boolean {
    const { table, objectors } = this;
    if (objectors.length === 0) return false;
    const row = table.rowOf(by.address);
    if (!this.broadcasts && !writes && !table.isExclusive(row)) return false;
    const block = by.address & -this.granule;
    let refused = false;
    for (const other of objectors) {
      const hears = other !== by && (this.broadcasts || table.isSharer(row, other.node));
      if (hears && other.objects?.(by, block, writes)) refused = true;
    }
    if (!refused) return false;
    this.counts.transactions++;
    this.trace?.begin(Traffic.Refusal, by, by.address);
    by.time = this.scheduler.now;
    this.begin(by);
    this.finishRead(by, by.time, Reach.Answered, 0, row);
    return true;
  }

  needsInterconnect(): boolean {
    return true;
  }

  read(
    by: MemoryRequest,
    intent: Intent,
    address: number,
    size: number,
    to: DataView,
    at: number,
  ): Grant {
    const { table } = this;
    this.withheld = false;
    this.counts.transactions++;
    if (size === 0) this.counts.upgrades++;
    else this.counts.reads++;
    this.trace?.begin(trafficOf(intent, size), by, address);
    this.begin(by);
    const start = by.time;
    const row = table.rowOf(address);
    let reach = Reach.Nobody;
    let alone = false;
    if (intent !== Intent.Fetch) {
      reach = this.snoopOthers(by, row, address, intent === Intent.Own);
      table.setSharer(row, by.node, false);
      alone = table.nextSharer(row, 0) < 0;
      const keeps = by.line > 0 || by.watches(address & -this.granule, this.granule);
      table.setSharer(row, by.node, keeps);
      table.setExclusive(row, alone && by.line > 0);
    }
    if (reach === Reach.Supplied)
      copyBytes(this.supplied, address & (this.granule - 1), to, at, size);
    else if (size > 0) this.lower.read(by, Intent.Read, address, size, to, at);
    this.finishRead(by, start, reach, size, row);
    if (this.withheld) return Grant.Old;
    return alone ? Grant.Alone : Grant.Shared;
  }

  write(
    by: MemoryRequest,
    kind: WriteKind,
    address: number,
    size: number,
    from: DataView,
    at: number,
  ): void {
    const row = this.table.rowOf(address);
    const block = address & -this.granule;
    this.counts.transactions++;
    this.trace?.begin(
      kind === WriteKind.WriteBack ? Traffic.WriteBack : Traffic.Write,
      by,
      address,
    );
    this.begin(by);
    let reach = Reach.Nobody;
    if (kind === WriteKind.WriteBack) {
      this.counts.writebacks++;
      this.table.setSharer(row, by.node, by.watches(block, this.granule));
    } else {
      this.counts.writes++;
      reach = this.snoopOthers(by, row, address, true);
    }
    this.post(by, kind === WriteKind.WriteBack ? kind : WriteKind.Store, address, size, from, at);
    this.finishWrite(by, kind, reach, size, row);
  }

  readCounts(): Metrics {
    return this.counts;
  }

  resetCounts(): void {
    zero(this.counts);
  }

  protected grant(node: number): void {
    this.counts.waitCycles += this.scheduler.now - this.arrivals[node];
    this.arrivals[node] = NO_REQUEST;
    this.requesters[node].granted();
  }

  /** Writes to the level below without making the requester wait for it. */
  private post(
    by: MemoryRequest,
    kind: WriteKind,
    address: number,
    size: number,
    from: DataView,
    at: number,
  ): void {
    const { time } = by;
    this.lower.write(by, kind, address, size, from, at);
    by.time = time;
  }

  /** Only listed nodes are visited. On a bus that saves host time and changes no outcome. */
  private snoopOthers(by: MemoryRequest, row: number, address: number, invalidate: boolean): Reach {
    const { table, granule } = this;
    if (!invalidate && !this.broadcasts && !table.isExclusive(row)) return Reach.Nobody;
    const block = address & -granule;
    let reach = Reach.Nobody;
    for (let node = table.nextSharer(row, 0); node >= 0; node = table.nextSharer(row, node + 1)) {
      if (node === by.node) continue;
      const holding = this.requesters[node].snoop(block, granule, invalidate, this.supplied);
      if (reach === Reach.Nobody) reach = Reach.Answered;
      if (holding & Holding.Dirty) {
        reach = Reach.Supplied;
        this.counts.transfers++;
        this.post(by, WriteKind.WriteBack, block, granule, this.supplied, 0);
      }
      if (holding & Holding.Withheld) this.withheld = true;
      if (holding & Holding.Aside) continue;
      if (invalidate && holding !== Holding.Nothing) this.counts.invalidations++;
      if (invalidate || holding === Holding.Nothing) table.setSharer(row, node, false);
      // One holder settles a read: if it had the right to write, it was the only one.
      else break;
    }
    return reach;
  }
}
