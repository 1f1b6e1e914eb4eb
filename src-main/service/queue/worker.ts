import { messageOf } from '@core/engine/errors';
import type { SimulationInput } from '@core/system/simulation';
import { execute } from './execute';
import { LIVE_OUTPUT_LENGTH, type WorkerMessage } from './worker-pool';

/* The simulation process: an Electron utility process, or a child process under plain Node. */

const REPORT_SECONDS = 0.1;
const { parentPort } = process as Partial<Pick<NodeJS.Process, 'parentPort'>>;

function send(message: WorkerMessage): void {
  if (parentPort) parentPort.postMessage(message);
  else if (process.connected) process.send?.(message);
}

async function work(input: SimulationInput): Promise<void> {
  let output = '';
  let reportedAt = 0;
  try {
    const result = await execute(input, {
      onOutput: (_stream, text) => {
        output += text;
      },
      onProgress: (progress) => {
        if (progress.hostSeconds < reportedAt + REPORT_SECONDS) return;
        reportedAt = progress.hostSeconds;
        output = output.slice(-LIVE_OUTPUT_LENGTH);
        send({ type: 'progress', ...progress, output });
      },
    });
    send({ type: 'result', result });
  } catch (error) {
    send({ type: 'error', message: messageOf(error) });
  }
}

if (parentPort) {
  parentPort.on('message', ({ data }) => void work(data as SimulationInput));
} else {
  process.on('message', (input) => void work(input as SimulationInput));
  process.on('disconnect', () => process.exit());
  process.on('error', () => process.exit());
  // Ctrl-C reaches the whole process group. The parent decides what becomes of the run.
  process.on('SIGINT', () => undefined);
}
