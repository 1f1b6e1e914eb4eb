import type { Scheduler } from '../../machine/engine/scheduler';
import { LSU, PARTIES, type Sync } from './isa';
import type { SprcpTrace } from './trace';

export const partyName = (party: number): string =>
  party === LSU ? 'the LSU' : `thread ${party - 1}`;

const partiesIn = (mask: number): number[] =>
  Array.from({ length: PARTIES }, (_, party) => party).filter((party) => mask & (1 << party));

/**
 * The N-by-N flip-flops. Bit `to` of RLSR `from` is bit `from` of WAITR `to`, and the diagonal is
 * BARR. A change shows from the next cycle on.
 */
export class SyncMatrix {
  private readonly bits: Uint8Array = new Uint8Array(PARTIES * PARTIES);
  private readonly changedAt: Float64Array = new Float64Array(PARTIES * PARTIES).fill(-1);
  /** Members of a barrier that have set their bit. */
  private readonly arrived: boolean[] = [];
  private readonly blocked: (Sync | undefined)[] = [];

  /** `agents` has each party's id in the scheduler. */
  constructor(
    private readonly scheduler: Scheduler,
    private readonly agents: readonly number[],
    private readonly trace: SprcpTrace | undefined,
  ) {}

  isSet(from: number, to: number): boolean {
    return this.bits[from * PARTIES + to] === 1;
  }

  /** The part of a synchronization before its instruction. A party that may not go on is woken to try again. */
  enter(party: number, sync: Sync): boolean {
    const { kind, mask } = sync;
    if (kind === 'bar' && mask === 0 && !this.arrived[party]) {
      this.arrived[party] = true;
      this.write(party * PARTIES + party, 1);
    }
    const { cells, wanted } = this.conditionOf(party, sync);
    const holds = cells.every((cell) => this.bits[cell] === wanted);
    const { now } = this.scheduler;
    if (!holds || cells.some((cell) => this.changedAt[cell] === now)) {
      const isNew = !this.blocked[party];
      this.blocked[party] = sync;
      if (isNew && !holds) this.trace?.blocked(party, this.describeWait(party)!);
      if (holds) this.scheduler.wake(this.agents[party], now + 1);
      return false;
    }
    this.blocked[party] = undefined;
    this.arrived[party] = false;
    if (kind === 'bar' && mask === 0) this.trace?.leftBarrier(party);
    if (wanted === 0) return true;
    for (const cell of cells) {
      this.trace?.took(Math.floor(cell / PARTIES), this.changedAt[cell], party, kind === 'bar');
      this.write(cell, 0);
    }
    return true;
  }

  /** The part after the instruction. */
  leave(party: number, sync: Sync): void {
    if (sync.kind === 'rls')
      for (const cell of this.conditionOf(party, sync).cells) this.write(cell, 1);
  }

  /** Whom a blocked party waits for, and the bit that holds it. */
  describeWait(party: number): string | undefined {
    const sync = this.blocked[party];
    if (!sync) return undefined;
    if (sync.kind === 'bar' && sync.mask === 0)
      return `waits at a barrier for its master (bit ${party} of BARR is 1)`;
    const { cells, wanted } = this.conditionOf(party, sync);
    const reasons = partiesIn(sync.mask)
      .filter((_, index) => this.bits[cells[index]] !== wanted)
      .map((other) => {
        const who = partyName(other);
        if (sync.kind === 'bar') return `${who} to reach the barrier (bit ${other} of BARR is 0)`;
        return sync.kind === 'wait'
          ? `a release from ${who} (bit ${other} of WAITR${party} is 0)`
          : `${who} to take the last release (bit ${other} of RLSR${party} is 1)`;
      });
    return reasons.length > 0 ? `waits for ${reasons.join(', and ')}` : undefined;
  }

  private conditionOf(party: number, { kind, mask }: Sync): { cells: number[]; wanted: number } {
    const others = partiesIn(mask);
    if (kind === 'rls') return { cells: others.map((to) => party * PARTIES + to), wanted: 0 };
    if (kind === 'wait') return { cells: others.map((from) => from * PARTIES + party), wanted: 1 };
    if (mask === 0) return { cells: [party * PARTIES + party], wanted: 0 };
    return { cells: others.map((member) => member * PARTIES + member), wanted: 1 };
  }

  private write(cell: number, bit: number): void {
    const { now } = this.scheduler;
    this.bits[cell] = bit;
    this.changedAt[cell] = now;
    this.blocked.forEach((sync, party) => sync && this.scheduler.wake(this.agents[party], now + 1));
  }
}
