import { availableParallelism } from 'node:os';
import { messageOf } from '@core/common/errors';
import type { QueueState, RunProgress, RunSummary } from '@core/lab/runs';
import { SIMULATOR_VERSION, type SimulationInput } from '@core/machine/system/simulation';
import { describeStoreFailure } from './store/failures';
import type { RunStore } from './store/runs';
import type { Toolchain } from './toolchain/toolchain';
import type { TimedResult } from './workers/execute';
import { WorkerDied, WorkerPool, type SpawnWorker } from './workers/worker-pool';

export interface QueueListener {
  /** These runs have changed; with none, only the queue's state has. */
  changed(ids: readonly number[]): void;
  /** A result could not be stored. The queue has paused, and the run is still in it. */
  failed(message: string): void;
}

interface Active {
  progress: RunProgress;
  controller: AbortController;
}

/** Runs a project's queued runs, one on each host core. */
export class RunQueue {
  private waiting: number[] = [];
  private readonly active: Map<number, Active> = new Map();
  private readonly pool: WorkerPool;
  private paused: boolean = false;
  private finished: number = 0;
  private finishedSeconds: number = 0;
  private onDrained: (() => void)[] = [];

  constructor(
    private readonly runs: RunStore,
    private readonly toolchain: Toolchain,
    spawn: SpawnWorker,
    private readonly listener: QueueListener,
    private readonly jobs: number = availableParallelism(),
  ) {
    this.pool = new WorkerPool(spawn);
  }

  get state(): QueueState {
    const running = [...this.active.values()].map(({ progress }) => progress);
    const mean = this.finishedSeconds / this.finished;
    const work = running.reduce(
      (sum, run) => sum + Math.max(0, mean - run.hostSeconds),
      mean * this.waiting.length,
    );
    const lanes = Math.min(this.jobs, running.length + this.waiting.length);
    const secondsLeft = this.finished > 0 && lanes > 0 ? work / lanes : null;
    return {
      paused: this.paused,
      waiting: this.waiting.length,
      running,
      finished: this.finished,
      secondsLeft,
    };
  }

  /** The file knows nothing of which runs are under way. */
  withLiveStatus<Run extends RunSummary>(run: Run): Run {
    return run.status === 'queued' && this.active.has(run.id) ? { ...run, status: 'running' } : run;
  }

  /** Takes up runs that are queued in the file. A single run that a user waits for goes `first`. */
  add(ids: readonly number[], first: boolean = false): void {
    const fresh = ids.filter((id) => !this.active.has(id));
    this.waiting = [...new Set(first ? [...fresh, ...this.waiting] : [...this.waiting, ...fresh])];
    this.listener.changed(ids);
    // It also starts while a sweep is paused.
    if (first && this.paused && fresh.length > 0) void this.work(this.waiting.shift()!);
    this.fill();
  }

  /** Runs under way finish; no more are started. */
  pause(paused: boolean): void {
    this.paused = paused;
    this.fill();
  }

  cancel(ids: readonly number[]): void {
    this.refresh(this.runs.move(ids, ['queued', 'exported'], 'cancelled'));
  }

  /** These runs were changed in the file. Any that is no longer queued there is let go. */
  refresh(ids: readonly number[]): void {
    const queued = new Set(this.runs.queued());
    this.waiting = this.waiting.filter((id) => queued.has(id));
    for (const id of this.active.keys()) if (!queued.has(id)) this.abandon(id);
    this.listener.changed(ids);
    this.fill();
  }

  retry(ids: readonly number[]): void {
    this.add(this.runs.move(ids, ['cancelled', 'exported', 'error'], 'queued'));
  }

  /** Resolves when nothing is running and nothing more will start. */
  drained(): Promise<void> {
    return new Promise((resolve) => {
      this.onDrained.push(resolve);
      this.fill();
    });
  }

  /** Simulates a run from its snapshot without storing anything. */
  async simulate(
    id: number,
    { progress, controller }: Active = { progress: startOf(id), controller: new AbortController() },
  ): Promise<[TimedResult, SimulationInput]> {
    const input = await this.runs.input(id, this.toolchain);
    progress.phase = 'simulating';
    const attempt = (): Promise<TimedResult> =>
      this.pool.run('simulate', input, controller.signal, (live) => {
        Object.assign(progress, live);
        this.listener.changed([]);
      });
    // A process that was killed once gets a second chance; one that dies twice would do so forever.
    const result = await attempt().catch((error: unknown) => {
      if (error instanceof WorkerDied && !controller.signal.aborted) return attempt();
      throw error;
    });
    return [result, input];
  }

  /** Stops all work. Unfinished runs stay queued in the file. */
  close(): void {
    this.waiting = [];
    for (const id of this.active.keys()) this.abandon(id);
    this.pool.close();
  }

  private abandon(id: number): void {
    this.active.get(id)?.controller.abort();
    this.active.delete(id);
  }

  private fill(): void {
    while (!this.paused && this.active.size < this.jobs && this.waiting.length > 0)
      void this.work(this.waiting.shift()!);
    this.listener.changed([]);
    if (this.active.size > 0) return;
    if (this.waiting.length === 0) this.finished = this.finishedSeconds = 0;
    for (const resolve of this.onDrained.splice(0)) resolve();
  }

  private async work(id: number): Promise<void> {
    const active: Active = { progress: startOf(id), controller: new AbortController() };
    const start = performance.now();
    this.active.set(id, active);
    this.listener.changed([id]);
    const outcome = await this.simulateCurrent(id, active).catch(messageOf);
    if (active.controller.signal.aborted) return;
    this.active.delete(id);
    try {
      if (typeof outcome === 'string') this.runs.move([id], ['queued'], 'error', outcome);
      else this.runs.finish(id, outcome[0], outcome[1].elf);
      this.finished++;
      this.finishedSeconds += (performance.now() - start) / 1000;
    } catch (error) {
      this.paused = true;
      this.waiting.unshift(id);
      this.listener.failed(describeStoreFailure(error) ?? messageOf(error));
    }
    this.listener.changed([id]);
    this.fill();
  }

  /** A result is never stored under the version of a simulator that did not produce it. */
  private async simulateCurrent(
    id: number,
    active: Active,
  ): Promise<[TimedResult, SimulationInput]> {
    const { simulator } = this.runs.snapshot(id);
    if (simulator === SIMULATOR_VERSION) return this.simulate(id, active);
    throw new Error(
      `This run was queued for simulator version ${simulator}, and this is ${SIMULATOR_VERSION}. Start it anew.`,
    );
  }
}

function startOf(id: number): RunProgress {
  return { id, phase: 'building', cycle: 0, instructions: 0, hostSeconds: 0, output: '' };
}
