import { hex } from '../../common/errors';
import { retiredPcOf } from '../../machine/cpu/actor';
import { BARRIER_SHADE } from '../../machine/cpu/core-lane';
import { RevisableLane } from '../../machine/engine/revisable-lane';
import type { Lane, LaneState, Tracer } from '../../machine/engine/trace';
import { counted } from '../../machine/engine/view';
import { nameOf } from '../../machine/memory/interconnect-trace';
import type { MemoryRequest } from '../../machine/memory/request';
import type { AbortCause, Phase } from './metrics';
import type { TransactionUnit } from './transaction-unit';

export const PHASE_STATES: Readonly<Record<Phase, LaneState>> = {
  nontrans: { label: 'Outside transactions', tone: 'idle' },
  goodtrans: { label: 'In a transaction', tone: 'speculative' },
  badtrans: { label: 'In a transaction, later undone', tone: 'wasted' },
  aborting: { label: 'Rolling back', tone: 'system' },
  stall: { label: 'Stalled by a transaction', tone: 'waiting' },
  backoff: { label: 'Backing off', tone: 'pipeline' },
  barrier: { label: 'At the barrier', tone: 'idle', shade: BARRIER_SHADE },
};

const ORDER = Object.keys(PHASE_STATES) as Phase[];
const STATE = Object.fromEntries(ORDER.map((phase, state) => [phase, state])) as Record<
  Phase,
  number
>;

const REASONS: Readonly<Record<AbortCause, string>> = {
  'aborts.conflict': 'it lost a conflict',
  'aborts.explicit': 'the program called cw_tx_abort()',
  'aborts.overflow': 'its lines no longer fit, and another transaction is irrevocable',
  'aborts.progress': 'it was in the way of another thread',
  'aborts.kernel': 'another thread’s system call changed its data',
};

export interface LineAccess {
  pc: number;
  address: number;
}

/** Tells a tracer of one core's transactions. */
export class TransactionTrace {
  private readonly states: RevisableLane;
  private atBarrier: boolean = false;
  /** The access of this attempt that last held another up. */
  private inTheWay: LineAccess | undefined = undefined;

  constructor(
    tracer: Tracer,
    private readonly unit: TransactionUnit,
    private readonly number: number,
  ) {
    this.states = new RevisableLane(tracer, {
      name: `Core ${number} transactions`,
      group: 'Transactions',
      states: ORDER.map((phase) => ({
        ...PHASE_STATES[phase],
        metric: `core${number}.time.${phase}`,
      })),
      initial: STATE.nontrans,
      core: number,
    });
  }

  private get lane(): Lane {
    return this.states.lane;
  }

  private get now(): number {
    return this.unit.scheduler.now;
  }

  entered(phase: Phase): void {
    const { transaction, guard, accessPc } = this.unit;
    const retries = phase === 'stall' && guard.refusedBlock !== undefined;
    const section = transaction.open ? transaction.newest.registers.pc : undefined;
    this.states.enter(STATE[phase], this.now, toUnsigned(retries ? accessPc : section));
    if (!transaction.open) this.states.confirm();
  }

  /** The barrier instruction takes this cycle. */
  reachedBarrier(): void {
    this.atBarrier = true;
    this.states.enter(STATE.barrier, this.now + 1, this.unit.core.registers.pc >>> 0);
  }

  resumed(): void {
    if (this.atBarrier) this.entered(this.unit.clock.phase);
    this.atBarrier = false;
  }

  /** This core's transaction refuses a request. It has no `pc` if its signature only aliases the line. */
  conflict(
    by: MemoryRequest,
    other: TransactionUnit | undefined,
    writes: boolean,
    pc: number | undefined,
  ): void {
    const { now, lane, number } = this;
    const address = by.address >>> 0;
    const wish = `${writes ? 'write' : 'read'} ${hex(address)}`;
    const why =
      pc === undefined
        ? `the signature of core ${number} has the line by aliasing`
        : `the transaction of core ${number} has ${this.useOf(address)} the line`;
    const text = `${nameOf(by.port)} may not ${wish}: ${why}`;
    const event = { kind: 'conflict', cycle: now, text, address } as const;
    if (pc !== undefined) this.inTheWay = { pc, address };
    const held = { lane, cycle: now, pc: toUnsigned(pc) };
    const requester = other?.trace?.lane ?? by.port.actor?.lane;
    if (requester) requester.event({ ...event, pc: toUnsigned(other?.accessPc), to: held });
    else lane.event({ ...event, pc: held.pc });
  }

  /** `lost` is the access that an older transaction wants undone, if one does. */
  aborted(cause: AbortCause, lost: LineAccess | undefined): void {
    const { core, accessPc } = this.unit;
    const explicit = cause === 'aborts.explicit';
    const access = lost ?? (cause === 'aborts.progress' ? this.inTheWay : undefined);
    const address = explicit ? undefined : toUnsigned(access?.address);
    const line = address === undefined ? '' : ` over the line of ${hex(address)}`;
    this.lane.event({
      kind: 'abort',
      cycle: this.now,
      text: `Core ${this.number} aborts: ${REASONS[cause]}${line}`,
      pc: explicit ? retiredPcOf(core) : (access?.pc ?? accessPc) >>> 0,
      address,
    });
  }

  /** The core is back at its newest checkpoint. The arrow points there. */
  rolledBack(undone: number): void {
    const { held, newest } = this.unit.transaction;
    const { takenAt, instructions } = newest;
    const pc = newest.registers.pc >>> 0;
    const goal =
      held === 1
        ? 'the beginning'
        : `checkpoint ${held - 1}, keeping ${counted(instructions, 'instruction')}`;
    this.states.revise(STATE.goodtrans, STATE.badtrans, takenAt, pc);
    this.inTheWay = undefined;
    this.lane.event({
      kind: 'rollback',
      cycle: this.now,
      text: `Core ${this.number} undoes ${counted(undone, 'instruction')} and goes back to ${goal}`,
      pc,
      to: { lane: this.lane, cycle: takenAt, pc },
    });
  }

  committed(instructions: number): void {
    this.inTheWay = undefined;
    this.lane.event({
      kind: 'commit',
      cycle: this.now,
      text: `Core ${this.number} commits ${counted(instructions, 'instruction')}`,
      pc: retiredPcOf(this.unit.core),
    });
  }

  private useOf(address: number): string {
    const { transaction } = this.unit;
    const write = transaction.instructionInConflict(address & -transaction.block, false);
    return write === undefined ? 'read' : 'written';
  }
}

const toUnsigned = (word: number | undefined): number | undefined =>
  word === undefined ? undefined : word >>> 0;
