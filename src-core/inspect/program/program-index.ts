import type { Kernel } from '../../machine/os/kernel';
import type { SimulationInput } from '../../machine/system/simulation';
import { elfOf } from './executables';
import { ProgramInfo } from './program-info';

/** The executables that a run's processes use, each read once. */
export class ProgramIndex {
  private readonly byName: Map<string, ProgramInfo> = new Map();

  constructor(input: SimulationInput, kernels: readonly Kernel[]) {
    for (const kernel of kernels) {
      const name = kernel.owner?.program ?? '';
      if (!this.byName.has(name))
        this.byName.set(name, new ProgramInfo(name, elfOf(input, kernel)));
    }
  }

  get all(): ProgramInfo[] {
    return [...this.byName.values()];
  }

  of(kernel: Kernel): ProgramInfo {
    return this.byName.get(kernel.owner?.program ?? '')!;
  }
}
