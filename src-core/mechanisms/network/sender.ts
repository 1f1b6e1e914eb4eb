import type { Agent, Scheduler } from '../../machine/engine/scheduler';
import type { Network } from './network';
import type { ProcessingElement } from './processing-element';
import { beatsFor } from './spec';
import { Sending } from './trace';
import { Transfer, type Inlet } from './transfer';

/** The send instruction goes through EX, MEM and WB before the DMA controller sees its entry. */
const CYCLES_TO_QUEUE = 3;
/** The store address in one word; the count and the ID in the other. */
const HEADER_WORDS = 2;
export const MAX_WORDS = 2 ** 24 - 1;
const NEVER = Infinity;

/** What the sender does in its next cycle. The numbers are the paper's steps. */
enum Step {
  /** 2: the DMA controller reads the head of the queue, if there is one. */
  Start,
  /** 3: it loads the first word into the buffer. */
  Load,
  /** 4: the port raises `req` and puts out the address. */
  Request,
  /** 7: the port sees `ack`. */
  AwaitAck,
  /** A word moves from the buffer to the shift register, and the next is loaded. */
  Shift,
  /** `val` is low again. */
  Release,
  /** The queue entry is free. */
  Retire,
}

/** The sending half of a PE's DMA controller and I/O port. */
export class Sender implements Agent {
  private readonly queue: readonly Transfer[];
  private head: number = 0;
  private queued: number = 0;
  private step: Step = Step.Start;
  /** The switch keeps a request through a suspension, so a retry makes no second one. */
  private requested: boolean = false;
  private startedAt: number = 0;
  private ackAt: number = NEVER;
  private buffer: number = 0;
  private shifted: number = 0;
  private readonly wordBeats: number;
  private readonly scheduler: Scheduler;
  private readonly id: number;

  constructor(
    private readonly pe: ProcessingElement,
    private readonly network: Network,
    private readonly link: Inlet,
    depth: number,
  ) {
    this.queue = Array.from({ length: depth }, () => new Transfer(pe.number));
    this.wordBeats = beatsFor(32, network.spec);
    this.scheduler = network.clock.parts;
    this.id = this.scheduler.add(this);
  }

  get isEmpty(): boolean {
    return this.queued === 0;
  }

  get isFull(): boolean {
    return this.queued === this.queue.length;
  }

  /** The transfer that has the port, if one has. */
  get active(): Transfer | undefined {
    return this.step === Step.Start || this.step === Step.Retire ? undefined : this.oldest;
  }

  get oldest(): Transfer | undefined {
    return this.isEmpty ? undefined : this.queue[this.head];
  }

  /** The queue's entries, oldest first. */
  get entries(): Transfer[] {
    const { queue, head } = this;
    return Array.from({ length: this.queued }, (_, index) => queue[(head + index) % queue.length]);
  }

  /** What the oldest entry is doing. */
  get state(): Sending {
    if (this.step === Step.Start) return this.requested ? Sending.Suspended : Sending.Idle;
    if (this.step === Step.AwaitAck) return Sending.Requesting;
    return this.step < Step.AwaitAck ? Sending.Preparing : Sending.Transmitting;
  }

  /** Whether a send is in steps 2 to 4 in cycle `now`, and the switch has yet to hear of it. */
  isAboutToRequest(now: number): boolean {
    const { oldest } = this;
    return oldest !== undefined && !this.requested && now >= oldest.issuedAt + CYCLES_TO_QUEUE;
  }

  /** Returns the entry for a send instruction in cycle `now` to fill in. */
  enqueue(now: number): Transfer {
    const transfer = this.queue[(this.head + this.queued++) % this.queue.length];
    transfer.issuedAt = now;
    transfer.switchWait = 0;
    if (this.queued === 1) this.network.clock.wake(this.id, now + CYCLES_TO_QUEUE);
    return transfer;
  }

  /** `ack` is high from cycle `time` on, until `val` rises. */
  acknowledge(time: number): void {
    this.ackAt = time;
    if (this.step === Step.AwaitAck) this.scheduler.wake(this.id, time);
  }

  /** Gives the one buffer of a half-duplex port to a receive. The send starts again from step 2. */
  suspend(): void {
    this.step = Step.Start;
    this.scheduler.cancel(this.id);
    this.pe.trace?.sending.enter(Sending.Suspended, this.scheduler.now, this.oldest!);
  }

  /** The receive that had the port is over, in this cycle. */
  resume(): void {
    if (this.step === Step.Start) this.scheduler.wake(this.id, this.scheduler.now);
  }

  act(): void {
    const { now } = this.scheduler;
    const transfer = this.queue[this.head];
    switch (this.step) {
      case Step.Start:
        return this.start(now);
      case Step.Load:
        if (transfer.words > 0) this.buffer = this.pe.load(transfer, 0);
        return this.next(Step.Request, now + 1);
      case Step.Request:
        if (!this.requested) {
          transfer.queueWait = this.startedAt - transfer.issuedAt - CYCLES_TO_QUEUE;
          this.link.request(transfer, now + 1);
        }
        this.requested = true;
        this.pe.trace?.sending.enter(Sending.Requesting, now + 1, transfer);
        if (this.network.isHalfDuplex) this.pe.receiver.resume(now + 1);
        return this.next(Step.AwaitAck, Math.max(now + 1, this.ackAt));
      case Step.AwaitAck:
        return this.sendHeader(transfer, now);
      case Step.Shift:
        this.network.pes[transfer.target].receiver.take(this.buffer);
        if (++this.shifted === transfer.words) return this.next(Step.Release, now + this.wordBeats);
        this.buffer = this.pe.load(transfer, this.shifted);
        return this.next(Step.Shift, now + this.wordBeats);
      case Step.Release:
        this.link.release();
        if (this.network.isHalfDuplex) this.pe.receiver.resume(now + 1);
        return this.next(Step.Retire, now + 1);
      case Step.Retire:
        this.head = (this.head + 1) % this.queue.length;
        this.queued--;
        this.requested = false;
        this.step = Step.Start;
        this.pe.entryFreed();
        return this.start(now);
    }
  }

  private start(now: number): void {
    if (this.isEmpty || (this.network.isHalfDuplex && this.pe.receiver.isBusy)) return;
    const queuedAt = this.queue[this.head].issuedAt + CYCLES_TO_QUEUE;
    if (now < queuedAt) return this.next(Step.Start, queuedAt);
    this.startedAt = now;
    this.pe.trace?.sending.enter(Sending.Preparing, now, this.queue[this.head]);
    this.next(Step.Load, now + 1);
  }

  private sendHeader(transfer: Transfer, now: number): void {
    const dataAt = now + 1 + HEADER_WORDS * this.wordBeats;
    transfer.retryWait = now - this.ackAt;
    this.ackAt = NEVER;
    this.shifted = 0;
    const end = dataAt + transfer.words * this.wordBeats;
    this.pe.trace?.sending.enter(Sending.Transmitting, now + 1, transfer);
    this.pe.trace?.sending.rest(end);
    this.link.carry(now + 1, end);
    this.network.pes[transfer.target].receiver.takeHeader(transfer, dataAt);
    this.next(transfer.words > 0 ? Step.Shift : Step.Release, dataAt);
  }

  private next(step: Step, time: number): void {
    this.step = step;
    this.scheduler.wake(this.id, time);
  }
}
