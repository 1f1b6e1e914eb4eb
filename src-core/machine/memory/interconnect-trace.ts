import { hex } from '../../common/errors';
import type { Lane, LaneState, Tracer } from '../engine/trace';
import type { Requester } from './level';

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
  readonly listeners: ((traffic: Traffic, by: Requester, address: number) => void)[] = [];
  private readonly lane: Lane;
  private traffic: Traffic = Traffic.None;
  private by!: Requester;
  private address: number = 0;
  private busyUntil: number = 0;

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

  begin(traffic: Traffic, by: Requester, address: number): void {
    this.traffic = traffic;
    this.by = by;
    this.address = address;
    for (const listener of this.listeners) listener(traffic, by, address);
  }

  /** The time of the transaction last begun. Of several at once, the lane shows the newest. */
  occupy(from: number, to: number): void {
    if (to <= from) return;
    this.busyUntil = Math.max(this.busyUntil, to);
    this.lane.enter(this.traffic, from, undefined, this.describe);
    this.lane.enter(Traffic.None, this.busyUntil);
  }

  private readonly describe = (): string =>
    this.traffic === Traffic.Device ? nameOf(this.by) : `${nameOf(this.by)}, ${hex(this.address)}`;
}
