import { Spent } from '../cpu/cycle-categories';
import type { Processor } from '../cpu/processor';

export interface CpuTime {
  /** All cycles on a core, stalls included. */
  cycles: number;
  /** Those of them that went to system calls, thread switches and interrupts. */
  system: number;
  instructions: number;
}

export function sumOf(times: readonly CpuTime[]): CpuTime {
  const total = { cycles: 0, system: 0, instructions: 0 };
  for (const { cycles, system, instructions } of times) {
    total.cycles += cycles;
    total.system += system;
    total.instructions += instructions;
  }
  return total;
}

function timeOf(core: Processor): CpuTime {
  const counts = core.countsNow();
  let cycles = 0;
  for (let category = Spent.Busy; category <= Spent.Idle; category++) cycles += counts[category];
  return { cycles, system: counts[Spent.System], instructions: counts[Spent.Busy] };
}

/** A thread's CPU time. It runs only while the thread has a core. */
export class CpuClock {
  private before: CpuTime = sumOf([]);
  private stint: { core: Processor; from: CpuTime } | undefined = undefined;

  start(core: Processor): void {
    this.stint = { core, from: timeOf(core) };
  }

  stop(): void {
    this.before = this.read();
    this.stint = undefined;
  }

  read(): CpuTime {
    const { before, stint } = this;
    if (!stint) return before;
    const now = timeOf(stint.core);
    return {
      cycles: before.cycles + now.cycles - stint.from.cycles,
      system: before.system + now.system - stint.from.system,
      instructions: before.instructions + now.instructions - stint.from.instructions,
    };
  }
}
