import { hex } from '../../common/errors';
import { retiredPcOf } from '../../machine/cpu/actor';
import type { Processor } from '../../machine/cpu/processor';
import type { Lane, LaneState, Tracer } from '../../machine/engine/trace';
import { counted } from '../../machine/engine/view';
import type { Transfer } from './transfer';

const IDLE: LaneState = { label: 'Idle', tone: 'idle' };

export enum Sending {
  Idle = 0,
  Preparing = 1,
  Requesting = 2,
  Transmitting = 3,
  Suspended = 4,
}

export const SENDING_STATES: readonly LaneState[] = [
  IDLE,
  { label: 'Preparing', tone: 'busy' },
  { label: 'Waiting for ack', tone: 'waiting' },
  { label: 'Sending', tone: 'transfer' },
  { label: 'Suspended for a receive', tone: 'wasted' },
];

export enum Receiving {
  Idle = 0,
  Acknowledging = 1,
  Taking = 2,
  Finishing = 3,
}

export const RECEIVING_STATES: readonly LaneState[] = [
  IDLE,
  { label: 'Acknowledging', tone: 'waiting' },
  { label: 'Receiving', tone: 'transfer' },
  { label: 'Storing the last word and the flag', tone: 'busy' },
];

export enum Switching {
  Idle = 0,
  Decoding = 1,
  Waiting = 2,
  Connected = 3,
  Carrying = 4,
}

export const SWITCHING_STATES: readonly LaneState[] = [
  IDLE,
  { label: 'Taking the address', tone: 'busy' },
  { label: 'Waiting for the output', tone: 'waiting' },
  { label: 'Connected, without data', tone: 'pipeline' },
  { label: 'Carrying', tone: 'transfer' },
];

const describeTransfer = ({ source, target, words, id }: Transfer): string =>
  `PE ${source} to PE ${target}: ${counted(words, 'word')} with id ${id}`;

/** The lane of a part that works on one transfer at a time. */
export class TransferLane<State extends number> {
  readonly lane: Lane;
  private transfer!: Transfer;

  /** A part that has a `core` works on that PE's own sends, and shows their instructions. */
  constructor(
    tracer: Tracer,
    name: string,
    group: string,
    states: readonly LaneState[],
    private readonly core?: number,
  ) {
    this.lane = tracer.lane({ name, group, states, initial: 0, core });
  }

  enter(state: State, cycle: number, transfer: Transfer): void {
    this.transfer = transfer;
    const pc = this.core === undefined ? undefined : transfer.pc >>> 0;
    this.lane.enter(state, cycle, pc, this.describe);
  }

  rest(cycle: number): void {
    this.lane.enter(0, cycle);
  }

  private readonly describe = (): string => describeTransfer(this.transfer);
}

/** Tells a tracer of one PE's DMA controller, and of its core's waits for it. */
export class DmaTrace {
  readonly sending: TransferLane<Sending>;
  readonly receiving: TransferLane<Receiving>;
  private headerAt: number = 0;

  constructor(
    tracer: Tracer,
    private readonly number: number,
  ) {
    const name = `PE ${number}`;
    this.sending = new TransferLane(
      tracer,
      `${name} sending`,
      'DMA, sending',
      SENDING_STATES,
      number,
    );
    this.receiving = new TransferLane(
      tracer,
      `${name} receiving`,
      'DMA, receiving',
      RECEIVING_STATES,
    );
  }

  takes(transfer: Transfer, from: number, until: number): void {
    this.headerAt = from;
    this.receiving.enter(Receiving.Taking, from, transfer);
    this.receiving.enter(Receiving.Finishing, until, transfer);
  }

  /** The flag can be read from `cycle` on. The arrow starts where the header did. */
  delivered(transfer: Transfer, sender: DmaTrace, cycle: number): void {
    const latency = cycle + 1 - transfer.issuedAt;
    const place = transfer.words > 0 ? ` at ${hex(transfer.to)}` : '';
    this.receiving.rest(cycle);
    sender.sending.lane.event({
      kind: 'message',
      cycle: this.headerAt,
      text: `${describeTransfer(transfer)}, arriving${place} after ${latency} cycles`,
      pc: transfer.pc >>> 0,
      address: transfer.words > 0 ? transfer.from >>> 0 : undefined,
      to: { lane: this.receiving.lane, cycle },
    });
  }

  blocked(core: Processor, cycle: number, wait: string): void {
    const text = `PE ${this.number} ${wait}`;
    core.lane?.event({ kind: 'block', cycle, text, pc: retiredPcOf(core) });
  }

  /** The core's wait ends with this cycle: for the flag of `id`, or with none for the send queue. */
  released(core: Processor, cycle: number, id: number | undefined): void {
    if (!core.lane) return;
    const cause = id === undefined ? 'A finished send' : `The flag of id ${id}`;
    (id === undefined ? this.sending : this.receiving).lane.event({
      kind: 'release',
      cycle,
      text: `${cause} releases PE ${this.number}`,
      to: { lane: core.lane, cycle: cycle + 1, pc: retiredPcOf(core) },
    });
  }
}
