import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CATALOGUE } from '@core/catalogue';
import { InputError } from '@core/common/errors';
import { MAX_FILE_SIZE } from '@core/common/program';
import { formatSize } from '@core/common/sizes';
import { hasResult } from '@core/lab/runs';
import { SIMULATOR_VERSION } from '@core/machine/system/simulation';
import { withAllParameters } from '@core/machine/system/validate';
import type { AnswerOf, Method, RequestOf } from '@core/workbench/api';
import { version } from '../../package.json';
import { debugHandlers } from './debug-handlers';
import { experimentHandlers } from './experiment-handlers';
import { hardwareHandlers } from './hardware-handlers';
import { hdlHandlers } from './hdl-handlers';
import { listFolder } from './host/folders';
import { hashOf } from './host/host-files';
import { parallelizerHandlers } from './parallelizer';
import { savingIdentities } from './results/identities';
import { saveEdit } from './store/edits';
import { listStudies } from './studies';
import { checkSources } from './toolchain/executables';
import { traceHandlers } from './trace-handlers';
import type { Workbench } from './workbench';
import { listWorkloads } from './workloads';

export type Handlers = {
  [M in Method]: (request: RequestOf<M>) => AnswerOf<M> | Promise<AnswerOf<M>>;
};

const REPEATED_FIELDS = [
  'status',
  'exitCode',
  'message',
  'stdout',
  'stderr',
  'cycles',
  'totalCycles',
  'instructions',
  'tables',
  'files',
] as const;

/** What each call of the API does. Requests have been checked by the time they come here. */
export function makeHandlers(bench: Workbench): Handlers {
  return {
    'session.get': () => {
      const { notice } = bench;
      bench.notice = undefined;
      return {
        version,
        theme: bench.settings.values.theme,
        project: bench.state,
        toolchain: bench.toolchain.state,
        queue: bench.queue.state,
        workloads: listWorkloads(),
        studies: listStudies(),
        notice,
      };
    },
    'session.setTheme': ({ theme }) => bench.settings.update({ theme }),
    'folder.list': ({ path }) => listFolder(path ?? dirname(bench.project.path)),

    'project.create': () => bench.create(),
    'project.open': ({ path }) => bench.open(path),
    'project.saveAs': ({ path, replace }) => bench.saveAs(path, replace),
    'project.setView': ({ view }) => bench.project.setSetting('view', view),

    'document.create': (document) =>
      savingIdentities(bench.project, document.id, () => bench.project.addDocument(document)),
    'document.update': ({ id, base, ...edit }) => {
      const { project } = bench;
      const message = savingIdentities(project, id, () =>
        base
          ? saveEdit(project, id, edit, base)
          : void project.updateDocument(id, edit.name, edit.body),
      );
      return message ? { message, documents: project.documents() } : undefined;
    },
    'document.remove': ({ id }) => bench.project.removeDocument(id),
    'document.restore': ({ id }) => {
      bench.project.restoreDocument(id);
      return bench.project.documents();
    },

    'blob.put': ({ base64 }) => {
      const bytes = Buffer.from(base64, 'base64');
      if (bytes.length > MAX_FILE_SIZE)
        throw new InputError(`A file may have ${formatSize(MAX_FILE_SIZE)} at most.`);
      return bench.project.blobs.put(bytes);
    },
    'blob.get': ({ hash }) => Buffer.from(bench.project.blobs.get(hash)).toString('base64'),

    'program.check': ({ companions, isas, ...sources }) =>
      checkSources(bench.toolchain, companions, sources, isas),

    'run.start': ({ seed, maxCycles, ...chosen }) => {
      const { project, queue } = bench;
      const system = project.document('system', chosen.system);
      const program = project.document('program', chosen.program);
      const id = project.runs.add({
        system: withAllParameters(CATALOGUE, { ...system.body, name: system.name }),
        programName: program.name,
        program: program.body,
        seed,
        maxCycles,
        simulator: SIMULATOR_VERSION,
      });
      queue.add([id], true);
      return queue.withLiveStatus(project.runs.list([id])[0]);
    },
    'run.list': () => bench.project.runs.list().map((run) => bench.queue.withLiveStatus(run)),
    'run.get': ({ id }) => bench.queue.withLiveStatus(bench.project.runs.detail(id)),
    'run.cancel': ({ ids }) => bench.queue.cancel(ids),
    'run.retry': ({ ids }) => bench.queue.retry(ids),
    'run.remove': ({ ids }) => {
      bench.queue.cancel(ids);
      bench.project.runs.remove(ids);
      bench.runsChanged(ids);
    },
    'run.annotate': ({ ids, tags, note }) => {
      bench.project.runs.annotate(ids, tags, note);
      bench.runsChanged(ids);
    },
    'run.tag': ({ ids, tag }) => {
      const { project } = bench;
      project.atomically(() => {
        for (const run of project.runs.list(ids))
          project.runs.annotate([run.id], [...new Set([...run.tags, tag])]);
      });
      bench.runsChanged(ids);
    },
    'run.repeat': async ({ id }) => {
      const stored = bench.project.runs.detail(id);
      if (!hasResult(stored.status)) throw new InputError(`Run ${id} has no result to check.`);
      const [result] = await bench.queue.simulate(id);
      const again = {
        ...result,
        files: result.files.map(({ name, bytes }) => ({
          name,
          blob: hashOf(bytes),
          size: bytes.length,
        })),
      };
      const metrics = Object.keys(stored.metrics).filter(
        (name) => stored.metrics[name] !== again.metrics[name],
      );
      return [
        ...REPEATED_FIELDS.filter((field) => !isDeepStrictEqual(stored[field], again[field])),
        ...metrics,
      ];
    },
    'queue.pause': ({ paused }) => bench.setPaused(paused),
    ...parallelizerHandlers,
    ...debugHandlers(bench),
    ...experimentHandlers(bench),
    ...hdlHandlers(bench),
    ...traceHandlers(bench),
    ...hardwareHandlers(bench),
  };
}
