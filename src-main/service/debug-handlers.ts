import { CATALOGUE } from '@core/catalogue';
import { InputError } from '@core/common/errors';
import type { DEBUG_REQUESTS, Subject } from '@core/inspect/debugger/protocol/requests';
import type { Ending } from '@core/inspect/debugger/replay/replay';
import { hasResult, type RunSnapshot } from '@core/lab/runs';
import type { Outcome } from '@core/machine/os/host';
import { SIMULATOR_VERSION, type SimulationInput } from '@core/machine/system/simulation';
import { withAllParameters } from '@core/machine/system/validate';
import type { Handlers } from './handlers';
import type { Workbench } from './workbench';
import type { Worker } from './workers/worker-pool';

interface Prepared {
  snapshot: RunSnapshot;
  input: SimulationInput;
  ending?: Ending;
  notice?: string;
}

async function prepareStored({ project, toolchain }: Workbench, id: number): Promise<Prepared> {
  const { snapshot, status, message, exitCode, totalCycles } = project.runs.detail(id);
  const input = await project.runs.input(id, toolchain);
  if (!hasResult(status)) return { snapshot, input };
  if (snapshot.simulator !== SIMULATOR_VERSION) {
    const notice = `Run ${id} was made by simulator version ${snapshot.simulator}, and this is ${SIMULATOR_VERSION}. Its cycles may differ here.`;
    return { snapshot, input, notice };
  }
  const outcome = { status: status as Outcome['status'], message, exitCode };
  return { snapshot, input, ending: { outcome, totalCycles: totalCycles! } };
}

async function prepare(bench: Workbench, subject: Subject): Promise<Prepared> {
  if ('run' in subject) return prepareStored(bench, subject.run);
  const system = bench.project.document('system', subject.system);
  const program = bench.project.document('program', subject.program);
  const snapshot: RunSnapshot = {
    ...subject,
    system: withAllParameters(CATALOGUE, { ...system.body, name: system.name }),
    programName: program.name,
    program: program.body,
    simulator: SIMULATOR_VERSION,
  };
  return { snapshot, input: await bench.project.runs.inputFor(snapshot, bench.toolchain) };
}

/** There is one session at a time, in a process of its own. */
export function debugHandlers(bench: Workbench): Pick<Handlers, keyof typeof DEBUG_REQUESTS> {
  let latest = 0;
  let worker: Worker | undefined = undefined;

  function workerOf(session: number): Worker {
    if (session === latest && worker?.alive) return worker;
    throw new InputError('This debugging session has ended.');
  }

  return {
    'debug.open': async ({ subject }) => {
      const session = ++latest;
      worker?.stop();
      const { snapshot, input, ending, notice } = await prepare(bench, subject);
      if (session === latest) worker = bench.workers.take();
      const { programName, program, system } = snapshot;
      const own = workerOf(session);
      const files = program.elf ? [] : program.files;
      const info = await own.call('debugOpen', { input, ending, files }).catch((error: unknown) => {
        own.stop();
        throw error;
      });
      const title = `${[programName, program.arguments].join(' ').trim()} on ${system.name}`;
      return { ...info, session, title, programName, lastCycle: ending?.totalCycles, notice };
    },
    'debug.move': ({ session, ...request }) =>
      workerOf(session).call('debugMove', request, (progress) =>
        bench.emit({ type: 'debug', session, progress }),
      ),
    'debug.pause': ({ session }) => workerOf(session).call('debugPause', undefined),
    'debug.parse': ({ session, ...request }) => workerOf(session).call('debugParse', request),
    'debug.close': ({ session }) => {
      if (session === latest) worker?.stop();
    },
  };
}
