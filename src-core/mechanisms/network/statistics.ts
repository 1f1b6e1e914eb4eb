import {
  ratio,
  zero,
  type Metrics,
  type MetricTable,
  type Table,
} from '../../machine/engine/metrics';
import type { LinkMeter, Transfer } from './transfer';

export const TRAFFIC_TABLE = 'Traffic between PEs';
export const LATENCY_TABLE = 'Latency of transfers';
export const LINK_TABLE = 'Use of links';
const MAX_BINS = 20;

export const NETWORK_METRICS: MetricTable = {
  transfers: { unit: 'transfers', help: 'Sends whose flag has been set' },
  words: { unit: 'words', help: 'Data in those transfers, without headers' },
  remoteTransfers: { unit: 'transfers', help: 'Transfers from one cluster address to another' },
  'latency.min': { unit: 'cycles', help: 'The shortest latency' },
  'latency.mean': {
    unit: 'cycles',
    help: 'From the send instruction to the end of a flag check that is waiting for it',
  },
  'latency.max': { unit: 'cycles', help: 'The longest latency' },
  waitCycles: { unit: 'cycles', help: 'Latency beyond that of an empty network, summed' },
  'waitCycles.queue': { unit: 'cycles', help: 'Waiting in the send queue for the PE’s own port' },
  'waitCycles.switch': { unit: 'cycles', help: 'Waiting for a switch to grant a request' },
  'waitCycles.receiver': { unit: 'cycles', help: 'Waiting for the receiver to be ready' },
  'waitCycles.retry': { unit: 'cycles', help: 'A circuit waiting for its suspended sender' },
  suspensions: { unit: 'sends', help: 'Sends suspended for a receive, and retried' },
  overruns: { unit: 'transfers', help: 'Transfers that found their flag already set' },
  'links.utilization': {
    unit: 'fraction',
    help: 'Share of the PEs’ links’ capacity that carried headers and data',
  },
  'uplinks.utilization': {
    unit: 'fraction',
    help: 'The same for the links from leaves to the root',
  },
  'busiestLink.utilization': {
    unit: 'fraction',
    help: 'The same for the busiest link, or in full duplex the busiest direction of one',
  },
};

export interface MeteredLink {
  name: string;
  isUplink: boolean;
  up: LinkMeter;
  down: LinkMeter;
}

/** What the network counts. A transfer counts, whole, in the cycle in which its flag appears. */
export class Statistics {
  readonly counts = {
    transfers: 0,
    words: 0,
    remoteTransfers: 0,
    suspensions: 0,
    overruns: 0,
    'waitCycles.queue': 0,
    'waitCycles.switch': 0,
    'waitCycles.receiver': 0,
    'waitCycles.retry': 0,
    waitCycles: 0,
  };
  readonly links: MeteredLink[] = [];
  /** How many transfers had each latency. */
  private readonly latencies: Map<number, number> = new Map();
  /** A row for each sender. */
  private readonly transfers: Float64Array;
  private readonly words: Float64Array;
  private since: number = 0;

  /** `clusters` has the cluster address of each PE. */
  constructor(
    private readonly clusters: readonly number[],
    private readonly isHalfDuplex: boolean,
  ) {
    this.transfers = new Float64Array(clusters.length ** 2);
    this.words = new Float64Array(clusters.length ** 2);
  }

  record(transfer: Transfer, latency: number): void {
    const { counts, clusters } = this;
    const { source, target, words, queueWait, switchWait, receiverWait, retryWait } = transfer;
    counts.transfers++;
    counts.words += words;
    if (clusters[source] !== clusters[target]) counts.remoteTransfers++;
    counts['waitCycles.queue'] += queueWait;
    counts['waitCycles.switch'] += switchWait;
    counts['waitCycles.receiver'] += receiverWait;
    counts['waitCycles.retry'] += retryWait;
    counts.waitCycles += queueWait + switchWait + receiverWait + retryWait;
    this.latencies.set(latency, (this.latencies.get(latency) ?? 0) + 1);
    this.transfers[source * clusters.length + target]++;
    this.words[source * clusters.length + target] += words;
  }

  reset(now: number): void {
    zero(this.counts);
    this.latencies.clear();
    this.transfers.fill(0);
    this.words.fill(0);
    this.since = now;
    for (const { up, down } of this.links) for (const meter of [up, down]) meter.reset(now);
  }

  read(now: number): Metrics {
    const [min, max] = this.latencyRange();
    let total = 0;
    for (const [latency, count] of this.latencies) total += latency * count;
    const sharesOf = (links: readonly MeteredLink[]): number[] =>
      links.flatMap((link) => {
        const [up, down] = this.shares(link, now);
        return this.isHalfDuplex ? [up + down] : [up, down];
      });
    const meanShare = (ofUplinks: boolean): number => {
      const shares = sharesOf(this.links.filter(({ isUplink }) => isUplink === ofUplinks));
      return ratio(
        shares.reduce((sum, share) => sum + share, 0),
        shares.length,
      );
    };
    return {
      ...this.counts,
      'latency.min': min,
      'latency.mean': ratio(total, this.counts.transfers),
      'latency.max': max,
      'links.utilization': meanShare(false),
      'uplinks.utilization': meanShare(true),
      'busiestLink.utilization': Math.max(...sharesOf(this.links)),
    };
  }

  tables(now: number): Table[] {
    const links = this.links.map(({ name, up, down }) => [
      name,
      up.busyBefore(now),
      down.busyBefore(now),
    ]);
    return [
      {
        title: LATENCY_TABLE,
        columns: ['From (cycles)', 'To (cycles)', 'Transfers'],
        rows: this.histogram(),
      },
      {
        title: TRAFFIC_TABLE,
        columns: ['Sender', 'Receiver', 'Transfers', 'Words'],
        rows: this.traffic(),
      },
      {
        title: LINK_TABLE,
        columns: ['Link of', 'Busy up (cycles)', 'Busy down (cycles)'],
        rows: links,
      },
    ];
  }

  private shares({ up, down }: MeteredLink, now: number): number[] {
    return [up, down].map((meter) => ratio(meter.busyBefore(now), now - this.since));
  }

  private latencyRange(): [min: number, max: number] {
    const seen = Float64Array.from(this.latencies.keys()).sort();
    return [seen.at(0) ?? 0, seen.at(-1) ?? 0];
  }

  private histogram(): number[][] {
    if (this.latencies.size === 0) return [];
    const [min, max] = this.latencyRange();
    const width = Math.ceil((max - min + 1) / MAX_BINS);
    const binOf = (latency: number): number => Math.floor((latency - min) / width);
    const rows = Array.from({ length: binOf(max) + 1 }, (_, bin) => [
      min + bin * width,
      min + (bin + 1) * width - 1,
      0,
    ]);
    for (const [latency, count] of this.latencies) rows[binOf(latency)][2] += count;
    return rows;
  }

  private traffic(): number[][] {
    const { length } = this.clusters;
    const rows: number[][] = [];
    this.transfers.forEach((count, pair) => {
      if (count > 0) rows.push([Math.floor(pair / length), pair % length, count, this.words[pair]]);
    });
    return rows;
  }
}
