/** One entry of a send queue, from the send instruction until its last word has left. */
export class Transfer {
  target: number = 0;
  targetAddress: number = 0;
  from: number = 0;
  to: number = 0;
  words: number = 0;
  id: number = 0;
  /** Where and when the send instruction was executed. */
  pc: number = 0;
  issuedAt: number = 0;
  /** The cycles that it has waited: in the queue, for switches, for the receiver, to be retried. */
  queueWait: number = 0;
  switchWait: number = 0;
  receiverWait: number = 0;
  retryWait: number = 0;
  /** Where its request stands, while that is not yet acknowledged. */
  standsAt: Inlet | undefined = undefined;

  constructor(readonly source: number) {}
}

/** The receiving end of one direction of a link: a switch's input, or a PE's. */
export interface Inlet {
  /** `req` is high on the link from cycle `time`, which is in the future. */
  request(transfer: Transfer, time: number): void;
  /** `val` is high from cycle `from` until just before `until`, all along the circuit. */
  carry(from: number, until: number): void;
  /** `val` has fallen: the circuit is gone from the next cycle on. */
  release(): void;
  /** The transfer that the request standing here has to wait for, and the reason in words. */
  obstacle(): [blocker: Transfer, reason: string] | undefined;
}

/** Counts the cycles in which one direction of a link carries data. */
export class LinkMeter {
  private finished: number = 0;
  private from: number = 0;
  private until: number = 0;

  carry(from: number, until: number): void {
    this.finished += this.until - this.from;
    this.from = from;
    this.until = until;
  }

  busyBefore(time: number): number {
    return this.finished + Math.max(0, Math.min(time, this.until) - this.from);
  }

  reset(time: number): void {
    this.finished -= this.busyBefore(time);
  }
}
