import { fork } from 'node:child_process';
import { InputError } from '@core/common/errors';
import { WORKER_SCRIPT } from '../host/locations';
import type { InputOf, OutputOf, ProgressOf, TaskName, TaskRequest, WorkerMessage } from './tasks';

export interface WorkerProcess {
  send(request: TaskRequest): void;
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
  return { send: (request) => child.send(request), kill: () => child.kill('SIGKILL') };
};

export class WorkerDied extends InputError {
  constructor() {
    super('The simulation process was killed, or ran out of memory.');
  }
}

interface PendingTask {
  resolve(value: unknown): void;
  reject(error: Error): void;
  onProgress?(progress: unknown): void;
}

/** One simulation process. What its tasks keep in it stays until it is stopped. */
export class Worker {
  alive: boolean = true;
  private readonly process: WorkerProcess;
  private readonly pending: Map<number, PendingTask> = new Map();
  private lastId: number = 0;

  constructor(
    spawn: SpawnWorker,
    private readonly onEnd: () => void,
  ) {
    this.process = spawn(
      (message) => this.receive(message),
      () => this.end(),
    );
  }

  call<Name extends TaskName>(
    name: Name,
    input: InputOf<Name>,
    onProgress?: (progress: ProgressOf<Name>) => void,
  ): Promise<OutputOf<Name>> {
    return new Promise((resolve, reject) => {
      if (!this.alive) throw new WorkerDied();
      const id = ++this.lastId;
      this.process.send({ id, name, input });
      this.pending.set(id, { resolve, reject, onProgress });
    });
  }

  /** Tasks under way are rejected with `WorkerDied`. */
  stop(): void {
    if (this.alive) this.process.kill();
    this.end();
  }

  private receive(message: WorkerMessage): void {
    const task = this.pending.get(message.id);
    if (message.type === 'progress') return task?.onProgress?.(message.value);
    this.pending.delete(message.id);
    if (message.type === 'error') task?.reject(new InputError(message.message));
    else task?.resolve(message.value);
  }

  private end(): void {
    this.alive = false;
    this.onEnd();
    for (const task of this.pending.values()) task.reject(new WorkerDied());
    this.pending.clear();
  }
}

/** Simulation processes, kept warm between tasks. The caller limits how many run at once. */
export class WorkerPool {
  private readonly all: Set<Worker> = new Set();
  private readonly idle: Set<Worker> = new Set();

  constructor(private readonly spawn: SpawnWorker) {}

  /** Runs one task in a process that does nothing else meanwhile. `signal` kills the process. */
  async run<Name extends TaskName>(
    name: Name,
    input: InputOf<Name>,
    signal: AbortSignal,
    onProgress?: (progress: ProgressOf<Name>) => void,
  ): Promise<OutputOf<Name>> {
    signal.throwIfAborted();
    const worker = this.take();
    const abort = (): void => worker.stop();
    signal.addEventListener('abort', abort);
    try {
      return await worker.call(name, input, onProgress);
    } finally {
      signal.removeEventListener('abort', abort);
      if (worker.alive) this.idle.add(worker);
    }
  }

  /** A process that is the caller's alone, until the caller stops it or the pool is closed. */
  take(): Worker {
    const [warm] = this.idle;
    if (this.idle.delete(warm)) return warm;
    const worker = new Worker(this.spawn, () => {
      this.all.delete(worker);
      this.idle.delete(worker);
    });
    this.all.add(worker);
    return worker;
  }

  close(): void {
    for (const worker of this.all) worker.stop();
  }
}
