import { setImmediate } from 'node:timers/promises';
import type { Stream } from '@core/os/kernel';
import { Simulation, type SimulationInput, type SimulationResult } from '@core/system/simulation';

export interface TimedResult extends SimulationResult {
  hostSeconds: number;
  /** Instructions that the host executed in that time, in or out of the region of interest. */
  executedInstructions: number;
}

export interface Progress {
  cycle: number;
  instructions: number;
  hostSeconds: number;
}

export interface Watcher {
  onOutput?(stream: Stream, text: string): void;
  onProgress?(progress: Progress): void;
}

const STEP_SECONDS = 0.1;

/** Simulates in steps, and lets the process handle its events between them. */
export async function execute(input: SimulationInput, watcher: Watcher = {}): Promise<TimedResult> {
  const simulation = new Simulation(input, watcher.onOutput);
  let hostSeconds = 0;
  for (let step = 20_000; ;) {
    const start = performance.now();
    const result = simulation.advance(step);
    const seconds = (performance.now() - start) / 1000;
    hostSeconds += seconds;
    if (result)
      return { ...result, hostSeconds, executedInstructions: simulation.executedInstructions };
    // The cap keeps a step short when many cores start work at once.
    step = Math.ceil(Math.min(step * Math.min(2, STEP_SECONDS / seconds), 5e6));
    watcher.onProgress?.({
      cycle: simulation.cycle,
      instructions: simulation.executedInstructions,
      hostSeconds,
    });
    await setImmediate();
  }
}
