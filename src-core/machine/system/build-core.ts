import { InOrderCore } from '../cpu/in-order/core';
import type { TimingSpec } from '../cpu/in-order/timing-models';
import type { Processor, ProcessorSpec } from '../cpu/processor';
import type { CoreWiring } from '../cpu/wiring';
import type { Machine } from '../engine/machine';
import type { Kernel } from '../os/kernel';

export type CoreSpec = ProcessorSpec & TimingSpec;

/** A core for a kernel to run threads on. Nothing else knows which class a timing model is. */
export function buildCore(
  spec: CoreSpec,
  number: number,
  machine: Machine,
  wiring: CoreWiring,
  kernel: Kernel,
): Processor {
  const core = new InOrderCore(spec, number, machine, wiring, kernel);
  kernel.addCore(core);
  return core;
}
