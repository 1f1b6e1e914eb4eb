import type { Processor } from '../../machine/cpu/processor';
import type { Kernel } from '../../machine/os/kernel';
import type { Simulation, SimulationInput } from '../../machine/system/simulation';

/** The process that a core, or a PE's core, belongs to. */
export function kernelOf(simulation: Simulation, core: Processor): Kernel {
  return simulation.host.kernels.find(({ threads }) => threads.cores.includes(core))!;
}

/** The file that a process runs. A PE may have one of its own. */
export function elfOf(input: SimulationInput, { owner }: Kernel): Uint8Array {
  if (!owner?.program) return input.elf;
  return input.files!.find(({ name }) => name === owner.program)!.bytes;
}
