import { onTestFinished } from 'vitest';
import { userFolders } from '@main/service/host/locations';
import { Workbench } from '@main/service/workbench';
import { spawnChildProcess } from '@main/service/workers/worker-pool';
import { scratch } from './guest';

export function openWorkbench() {
  const home = scratch();
  const bench = new Workbench(userFolders(home), spawnChildProcess);
  onTestFinished(() => bench.close());
  const call = async (method, body = {}) => {
    const reply = await bench.call(method, body);
    if ('error' in reply) throw new Error(reply.error);
    return reply.value;
  };
  const run = async (system = 's', program = 'p') => {
    const { id } = await call('run.start', { system, program, seed: 2, maxCycles: 1e7 });
    await bench.queue.drained();
    return call('run.get', { id });
  };
  return { home, bench, call, run };
}
