import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import { InputError } from '@core/common/errors';
import { isPending, type QueueState, type RunSummary } from '@core/lab/runs';
import { call, onEvent } from '../service/api';
import { useProject } from './project';

interface Change {
  changed: RunSummary[];
  removed: number[];
}

function applied(runs: Map<number, RunSummary>, changes: Change[]): Map<number, RunSummary> {
  for (const { changed, removed } of changes) {
    for (const run of changed) runs.set(run.id, run);
    for (const id of removed) runs.delete(id);
  }
  return runs;
}

/** The project's runs and the queue, kept current by the service's events. */
export const useRuns = defineStore('runs', () => {
  const project = useProject();
  const byId = shallowRef(new Map<number, RunSummary>());
  const queue = shallowRef<QueueState>({
    paused: false,
    waiting: 0,
    running: [],
    finished: 0,
    secondsLeft: null,
  });
  /** Newest first. */
  const list = computed(() => [...byId.value.values()].sort((a, b) => b.id - a.id));

  /** For each list that has been asked for, the changes since, which can overtake the answer. */
  const overtaking = new Set<Change[]>();

  async function reload(): Promise<void> {
    const changes: Change[] = [];
    overtaking.add(changes);
    const changed = await call('run.list', {}).finally(() => overtaking.delete(changes));
    byId.value = applied(new Map(), [{ changed, removed: [] }, ...changes]);
  }

  async function start(): Promise<void> {
    const { system, program, view } = project;
    if (!system || !program)
      throw new InputError(
        `A run needs a ${system ? 'program' : 'system'}. Add one in the side bar.`,
      );
    await project.flush();
    const run = await call('run.start', {
      system: system.id,
      program: program.id,
      seed: view.seed,
      maxCycles: view.maxCycles,
    });
    // An event may have brought newer news of it already.
    if (!byId.value.has(run.id)) byId.value = new Map(byId.value).set(run.id, run);
    project.go({ view: 'run', runs: [run.id] });
  }

  function cancelAll(): Promise<void> {
    return call('run.cancel', {
      ids: list.value.filter(({ status }) => isPending(status)).map(({ id }) => id),
    });
  }

  onEvent('queue', (event) => (queue.value = event.queue));
  onEvent('runs', (change) => {
    for (const changes of overtaking) changes.push(change);
    byId.value = applied(new Map(byId.value), [change]);
  });
  onEvent('outside', () => void reload());
  watch(() => project.file.path, reload);

  return { byId, list, queue, reload, start, cancelAll };
});
