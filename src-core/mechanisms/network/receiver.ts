import type { Agent, Scheduler } from '../../machine/engine/scheduler';
import type { Network } from './network';
import type { ProcessingElement } from './processing-element';
import { beatsFor } from './spec';
import { Receiving } from './trace';
import { LinkMeter, Transfer, type Inlet } from './transfer';

/** Step 6: the port tells the DMA controller, which answers, and then the port raises `ack`. */
const CYCLES_TO_ACK = 2;
/** Enough for the words between the sender's shift register and memory, on the widest bus. */
const WORDS_UNDER_WAY = 4;

/** What the receiver does in its next cycle. The numbers are the paper's steps. */
enum Step {
  /** 6: the port looks for `req`. */
  Listen,
  /** 8: it holds `ack` until the header comes. */
  AwaitHeader,
  /** 10: the DMA controller stores a word, which spent the last cycle entering the buffer (9). */
  Store,
  /** 12: it writes the flag. */
  WriteFlag,
  /** 13: the flag can be read. */
  Finish,
}

/** The receiving half of a PE's DMA controller and I/O port. */
export class Receiver implements Agent, Inlet {
  readonly meter: LinkMeter = new LinkMeter();
  private step: Step = Step.Listen;
  caller: Transfer | undefined = undefined;
  calledAt: number = 0;
  /** The caller that was last given `ack`. */
  answered: Transfer | undefined = undefined;
  /** A copy, since the sender's entry is free before the last word is stored. */
  private readonly header: Transfer = new Transfer(0);
  private readonly buffer: Int32Array = new Int32Array(WORDS_UNDER_WAY);
  private taken: number = 0;
  stored: number = 0;
  private readonly wordBeats: number;
  private readonly scheduler: Scheduler;
  private readonly id: number;

  constructor(
    private readonly pe: ProcessingElement,
    private readonly network: Network,
  ) {
    this.wordBeats = beatsFor(32, network.spec);
    this.scheduler = network.clock.parts;
    this.id = this.scheduler.add(this);
  }

  get isBusy(): boolean {
    return this.step !== Step.Listen;
  }

  /** The transfer whose header has come, until its flag is set. */
  get arriving(): Transfer | undefined {
    return this.step > Step.AwaitHeader ? this.header : undefined;
  }

  request(transfer: Transfer, time: number): void {
    this.caller = transfer;
    this.calledAt = time;
    transfer.standsAt = this;
    this.resume(time);
  }

  carry(from: number, until: number): void {
    this.meter.carry(from, until);
    this.pe.trace?.takes(this.answered!, from, until);
  }

  release(): void {
    // Step 11 changes nothing here: the header's count has already told when `val` would fall.
  }

  obstacle(): [Transfer, string] | undefined {
    const own = this.network.isHalfDuplex && !this.network.spec.avoidance && this.pe.sender.active;
    return own ? [own, `gets no ack, since PE ${this.pe.number} is sending`] : undefined;
  }

  /** Looks at a standing request again, from cycle `time` on. */
  resume(time: number): void {
    if (this.caller && !this.isBusy) this.scheduler.wake(this.id, Math.max(time, this.calledAt));
  }

  /** The first beat of data comes in cycle `dataAt`. */
  takeHeader(transfer: Transfer, dataAt: number): void {
    Object.assign(this.header, transfer);
    this.taken = this.stored = 0;
    if (transfer.words > 0) this.next(Step.Store, dataAt + this.wordBeats + 1);
    else this.next(Step.WriteFlag, dataAt + 2);
  }

  take(word: number): void {
    this.buffer[this.taken++ % WORDS_UNDER_WAY] = word;
  }

  act(): void {
    const { now } = this.scheduler;
    const { header } = this;
    switch (this.step) {
      case Step.Listen:
        return this.listen(now);
      case Step.Store:
        this.pe.store(header, this.stored, this.buffer[this.stored % WORDS_UNDER_WAY]);
        if (++this.stored === header.words) return this.next(Step.WriteFlag, now + 1);
        return this.next(Step.Store, now + this.wordBeats);
      case Step.WriteFlag:
        return this.next(Step.Finish, now + 1);
      case Step.Finish:
        this.step = Step.Listen;
        this.pe.trace?.delivered(header, this.network.pes[header.source].trace!, now);
        this.pe.setFlag(header.id);
        // A flag check that is waiting takes this cycle.
        this.network.statistics.record(header, now + 1 - header.issuedAt);
        if (this.network.isHalfDuplex) this.pe.sender.resume();
        return this.listen(now);
    }
  }

  private listen(now: number): void {
    const { caller, network } = this;
    if (!caller) return;
    if (now < this.calledAt) return this.resume(now);
    // A PE that is flooded could otherwise never ask for a send of its own.
    if (network.isHalfDuplex && network.spec.avoidance && this.pe.sender.isAboutToRequest(now))
      return;
    if (network.isHalfDuplex && this.pe.sender.active) {
      if (!network.spec.avoidance) return;
      this.pe.sender.suspend();
      network.statistics.counts.suspensions++;
    }
    this.caller = caller.standsAt = undefined;
    this.answered = caller;
    this.step = Step.AwaitHeader;
    this.pe.trace?.receiving.enter(Receiving.Acknowledging, now, caller);
    caller.receiverWait = now - this.calledAt;
    network.pes[caller.source].sender.acknowledge(now + CYCLES_TO_ACK);
  }

  private next(step: Step, time: number): void {
    this.step = step;
    this.scheduler.wake(this.id, time);
  }
}
