import { setImmediate } from 'node:timers/promises';
import { CATALOGUE } from '@core/catalogue';
import { NO_USE, useBetween, type MeanUse } from '@core/inspect/recording/use';
import type { Stream } from '@core/machine/os/host';
import {
  Simulation,
  type SimulationInput,
  type SimulationResult,
} from '@core/machine/system/simulation';

export interface TimedResult extends SimulationResult {
  hostSeconds: number;
  /** Instructions that the host executed in that time, in or out of the region of interest. */
  executedInstructions: number;
}

export interface Progress {
  cycle: number;
  instructions: number;
  hostSeconds: number;
  /** Over the last half second or so. */
  use?: MeanUse;
}

export interface Watcher {
  onOutput?(stream: Stream, text: string): void;
  onProgress?(progress: Progress): void;
}

const STEP_SECONDS = 0.1;
const USE_SECONDS = 0.4;

/** Simulates in steps, and lets the process handle its events between them. */
export async function execute(input: SimulationInput, watcher: Watcher = {}): Promise<TimedResult> {
  const simulation = new Simulation(CATALOGUE, input, watcher.onOutput);
  let hostSeconds = 0;
  let sample = { ...NO_USE, hostSeconds };
  let use: MeanUse | undefined;
  for (let step = 20_000; ;) {
    const start = performance.now();
    const result = simulation.advance(step);
    const seconds = (performance.now() - start) / 1000;
    hostSeconds += seconds;
    if (result)
      return { ...result, hostSeconds, executedInstructions: simulation.executedInstructions };
    // The cap keeps a step short when many cores start work at once.
    step = Math.ceil(Math.min(step * Math.min(2, STEP_SECONDS / seconds), 5e6));
    if (watcher.onProgress && hostSeconds >= sample.hostSeconds + USE_SECONDS) {
      const next = { cycle: simulation.cycle, totals: simulation.readUse(), hostSeconds };
      use = useBetween(sample, next);
      sample = next;
    }
    watcher.onProgress?.({
      cycle: simulation.cycle,
      instructions: simulation.executedInstructions,
      hostSeconds,
      use,
    });
    await setImmediate();
  }
}
