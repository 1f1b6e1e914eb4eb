import { fork } from 'node:child_process';
import { InputError } from '@core/engine/errors';
import type { SimulationInput } from '@core/system/simulation';
import { WORKER_SCRIPT } from '../locations';
import type { Progress, TimedResult } from './execute';

export const LIVE_OUTPUT_LENGTH = 32_768;

export type LiveProgress = Progress & { output: string };

export type WorkerMessage =
  | ({ type: 'progress' } & LiveProgress)
  | { type: 'result'; result: TimedResult }
  | { type: 'error'; message: string };

export interface WorkerProcess {
  send(input: SimulationInput): void;
  kill(): void;
}

export type SpawnWorker = (
  onMessage: (message: WorkerMessage) => void,
  onExit: () => void,
) => WorkerProcess;

export const spawnChildProcess: SpawnWorker = (onMessage, onExit) => {
  const child = fork(WORKER_SCRIPT, {
    serialization: 'advanced',
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  child.on('message', onMessage).on('exit', onExit).on('error', onExit);
  return { send: (input) => child.send(input), kill: () => child.kill('SIGKILL') };
};

export class WorkerDied extends Error {
  constructor() {
    super('The simulation process was killed, or ran out of memory.');
  }
}

interface Worker {
  process: WorkerProcess;
  /** Nothing stands for the end of the process. */
  listener?: (message: WorkerMessage | undefined) => void;
}

/** Simulation processes, kept warm between runs. The caller limits how many run at once. */
export class WorkerPool {
  private readonly all: Set<Worker> = new Set();

  constructor(private readonly spawn: SpawnWorker) {}

  run(
    input: SimulationInput,
    signal: AbortSignal,
    onProgress: (progress: LiveProgress) => void,
  ): Promise<TimedResult> {
    signal.throwIfAborted();
    const worker = [...this.all].find(({ listener }) => !listener) ?? this.start();
    const abort = (): void => this.stop(worker);
    signal.addEventListener('abort', abort);
    return new Promise<TimedResult>((resolve, reject) => {
      worker.listener = (message) => {
        if (message?.type === 'progress') return onProgress(message);
        worker.listener = undefined;
        signal.removeEventListener('abort', abort);
        if (message?.type === 'result') resolve(message.result);
        else reject(message ? new InputError(message.message) : new WorkerDied());
      };
      worker.process.send(input);
    });
  }

  close(): void {
    for (const worker of this.all) this.stop(worker);
  }

  private start(): Worker {
    const worker: Worker = {
      process: this.spawn(
        (message) => worker.listener?.(message),
        () => this.forget(worker),
      ),
    };
    this.all.add(worker);
    return worker;
  }

  private stop(worker: Worker): void {
    worker.process.kill();
    this.forget(worker);
  }

  private forget(worker: Worker): void {
    this.all.delete(worker);
    worker.listener?.(undefined);
  }
}
