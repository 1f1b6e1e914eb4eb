import { blankContext, type Context } from '../../machine/isa/registers';
import { KeyStack, NOT_FOUND } from './key-stack';
import type { HtmSpec } from './parameters';
import { Signature } from './signature';
import { UndoLog } from './undo-log';

/** A point that a transaction can go back to. */
export class Checkpoint {
  readonly registers: Context = blankContext();
  depth: number = 0;
  takenAt: number = 0;
  /** The lengths of the transaction's stacks. */
  logged: number = 0;
  signed: number = 0;
  touched: number = 0;
  triggered: number = 0;
  /** The work done before it: instructions of this transaction, and the core's good cycles. */
  instructions: number = 0;
  goodCycles: number = 0;
}

/** A line's address, with whether it is written in the lowest bit. */
export const accessKey = (block: number, writes: boolean): number => block | +writes;

/** What a core's open transaction has done, and where it can go back to. */
export class Transaction {
  /** Begins less commits. */
  depth: number = 0;
  /** The first `held` are in use, and the others wait to be used again. */
  readonly checkpoints: Checkpoint[] = [];
  held: number = 0;
  readonly log: UndoLog;
  readonly signature: Signature;
  /** The learned addresses or instructions that have had their checkpoint. */
  readonly triggers: KeyStack = new KeyStack();
  /** The first read and the first write of each line, with the instruction that made it. */
  readonly touches: KeyStack = new KeyStack();
  /** With cache tags: the lines whose bits are in the overflow buffer. */
  readonly spilled: Set<number> = new Set();

  /** Conflicts are found by `block`, the coherence line, and old data is kept by L1 line. */
  constructor(
    private readonly spec: HtmSpec,
    readonly block: number,
    loggedLine: number,
  ) {
    this.log = new UndoLog(loggedLine);
    this.signature = new Signature(spec, block);
  }

  get open(): boolean {
    return this.held > 0;
  }

  get newest(): Checkpoint {
    return this.checkpoints[this.held - 1];
  }

  get hasFreeSection(): boolean {
    return this.spec.signature !== 'cache-tags' || this.held < this.spec.sections;
  }

  get overflowed(): boolean {
    return this.spilled.size > this.spec.overflowEntries;
  }

  touch(block: number, writes: boolean, pc: number): void {
    if (this.touches.add(accessKey(block, writes), pc)) this.signature.add(block, writes);
  }

  /** The first instruction that really conflicts with another's read, or write, of a line. */
  instructionInConflict(block: number, writes: boolean): number | undefined {
    const { touches } = this;
    const write = touches.indexOf(accessKey(block, true));
    const read = writes ? touches.indexOf(accessKey(block, false)) : NOT_FOUND;
    const first = read !== NOT_FOUND && (write === NOT_FOUND || read < write) ? read : write;
    return first === NOT_FOUND ? undefined : touches.values[first];
  }

  hasRead(block: number): boolean {
    return this.touches.indexOf(accessKey(block, false)) !== NOT_FOUND;
  }

  hasTouched(address: number, length: number): boolean {
    for (let index = 0; index < this.touches.length; index++) {
      const base = (this.touches.keys[index] & -this.block) >>> 0;
      if (base + this.block > address && base < address + length) return true;
    }
    return false;
  }

  /** A line is logged once in each section. */
  hasLogged(line: number): boolean {
    return this.log.addresses.indexOf(line) >= this.newest.logged;
  }

  evicted(block: number): void {
    if (this.open && this.signature.conflicts(block, true)) this.spilled.add(block);
  }

  /** The caller fills in the registers and the work done. */
  addCheckpoint(): Checkpoint {
    const checkpoint = (this.checkpoints[this.held++] ??= new Checkpoint());
    checkpoint.depth = this.depth;
    checkpoint.logged = this.log.length;
    checkpoint.signed = this.signature.bits.length;
    checkpoint.touched = this.touches.length;
    checkpoint.triggered = this.triggers.length;
    return checkpoint;
  }

  /** Joins the newest section to the one before it. */
  dropCheckpoint(): void {
    this.held--;
  }

  /** Forgets the newest section, whose writes have been undone. */
  retreat(): void {
    const { newest } = this;
    this.depth = newest.depth;
    this.signature.bits.truncate(newest.signed);
    this.touches.truncate(newest.touched);
    this.triggers.truncate(newest.triggered);
    if (this.spilled.size === 0) return;
    for (const block of this.spilled) {
      if (!this.signature.conflicts(block, true)) this.spilled.delete(block);
    }
  }

  close(): void {
    this.held = 1;
    this.retreat();
    this.log.addresses.truncate(0);
    this.held = this.depth = 0;
  }
}
