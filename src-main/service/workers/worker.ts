import { messageOf } from '@core/common/errors';
import { TASKS, type TaskRequest, type WorkerMessage } from './tasks';

/* The simulation process: an Electron utility process, or a child process under plain Node. */

const { parentPort } = process as Partial<Pick<NodeJS.Process, 'parentPort'>>;

function send(message: WorkerMessage): void {
  if (parentPort) parentPort.postMessage(message);
  else if (process.connected) process.send?.(message);
}

async function work({ id, name, input }: TaskRequest): Promise<void> {
  const task = TASKS[name] as (input: unknown, report: (value: unknown) => void) => unknown;
  try {
    const value = await task(input, (value) => send({ id, type: 'progress', value }));
    send({ id, type: 'result', value });
  } catch (error) {
    send({ id, type: 'error', message: messageOf(error) });
  }
}

if (parentPort) {
  parentPort.on('message', ({ data }) => void work(data as TaskRequest));
} else {
  process.on('message', (request) => void work(request as TaskRequest));
  process.on('disconnect', () => process.exit());
  process.on('error', () => process.exit());
  // Ctrl-C reaches the whole process group. The parent decides what becomes of the run.
  process.on('SIGINT', () => undefined);
}
