import { zero, type Metrics } from '../../machine/engine/metrics';
import type { Scheduler } from '../../machine/engine/scheduler';
import type { Phase } from './metrics';
import type { TransactionTrace } from './trace';

/** Charges each cycle of a core to one phase. Work counts as good until it is rolled back. */
export class PhaseClock {
  private readonly cycles: Record<Phase, number> = {
    nontrans: 0,
    goodtrans: 0,
    badtrans: 0,
    aborting: 0,
    stall: 0,
    backoff: 0,
    barrier: 0,
  };
  phase: Phase = 'nontrans';
  private since: number = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly trace: TransactionTrace | undefined,
  ) {}

  get goodCycles(): number {
    this.charge();
    return this.cycles.goodtrans;
  }

  enter(phase: Phase): void {
    if (phase === this.phase) return;
    this.charge();
    this.phase = phase;
    this.trace?.entered(phase);
  }

  /** The good cycles beyond this many turn out to have been bad. */
  spoilBeyond(goodCycles: number): void {
    this.cycles.badtrans += this.goodCycles - goodCycles;
    this.cycles.goodtrans = goodCycles;
  }

  /** The core itself knows how long it was at the barrier. */
  read(atBarrier: number): Metrics {
    this.charge();
    const barrier = Math.min(atBarrier, this.cycles.nontrans);
    const cycles = { ...this.cycles, barrier, nontrans: this.cycles.nontrans - barrier };
    return Object.fromEntries(
      Object.entries(cycles).map(([name, count]) => [`time.${name}`, count]),
    );
  }

  reset(): void {
    this.charge();
    zero(this.cycles);
  }

  private charge(): void {
    this.cycles[this.phase] += this.scheduler.now - this.since;
    this.since = this.scheduler.now;
  }
}
