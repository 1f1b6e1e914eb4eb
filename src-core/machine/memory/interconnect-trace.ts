import { hex } from '../../common/errors';
import type { Lane, LaneState, Tracer } from '../engine/trace';
import type { Requester } from './level';
import type { MemoryRequest } from './request';

/** What an interconnect can be doing. These are the states of its lane. */
export enum Traffic {
  None = 0,
  Fetch = 1,
  Read = 2,
  Own = 3,
  Upgrade = 4,
  Write = 5,
  WriteBack = 6,
  Refusal = 7,
  Device = 8,
}

const BUSY_STATES: readonly LaneState[] = [
  { label: 'Instruction fetch', tone: 'fetch' },
  { label: 'Read', tone: 'transfer' },
  { label: 'Read to write', tone: 'memory' },
  { label: 'Upgrade', tone: 'pipeline' },
  { label: 'Write', tone: 'memory' },
  { label: 'Write-back', tone: 'system' },
  { label: 'Refused request', tone: 'wasted' },
  { label: 'Held by a device', tone: 'busy' },
];

export const nameOf = (requester: Requester): string =>
  requester.actor?.name ?? `Node ${requester.node}`;

/** Tells a tracer of an interconnect's transactions. */
export class InterconnectTrace {
  /** Parts that trace messages sent through memory hear of each transaction. */
  readonly listeners: ((traffic: Traffic, by: MemoryRequest, address: number) => void)[] = [];
  private readonly lane: Lane;
  private traffic: Traffic = Traffic.None;
  private by!: MemoryRequest;
  private address: number = 0;
  private busyUntil: number = 0;
  /** Transactions that have been entered, and not left. */
  private open: number = 0;

  /** `metric` counts the cycles in which it is busy. */
  constructor(tracer: Tracer, name: string, metric?: string) {
    this.lane = tracer.lane({
      name,
      group: 'Interconnect',
      states: [
        { label: 'Idle', tone: 'idle' },
        ...BUSY_STATES.map((each) => ({ ...each, metric })),
      ],
      initial: Traffic.None,
    });
  }

  /** A transaction takes effect. */
  begin(traffic: Traffic, by: MemoryRequest, address: number): void {
    this.select(traffic, by, address);
    for (const listener of this.listeners) listener(traffic, by, address);
  }

  /** Names the transaction that `enter` is to show. */
  select(traffic: Traffic, by: MemoryRequest, address: number): void {
    this.traffic = traffic;
    this.by = by;
    this.address = address;
  }

  /** Of several transactions at once, the lane shows the newest. */
  enter(from: number): void {
    this.open++;
    this.lane.enter(this.traffic, from, undefined, this.describe);
  }

  leave(to: number): void {
    this.busyUntil = Math.max(this.busyUntil, to);
    if (--this.open === 0) this.lane.enter(Traffic.None, this.busyUntil);
  }

  occupy(from: number, to: number): void {
    if (to <= from) return;
    this.enter(from);
    this.leave(to);
  }

  private readonly describe = (): string =>
    this.traffic === Traffic.Device
      ? nameOf(this.by.port)
      : `${nameOf(this.by.port)}, ${hex(this.address)}`;
}
