import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import { InputError } from '@core/engine/errors';
import { isPending, type QueueState, type RunSummary } from '@core/workbench/runs';
import { call, onEvent } from '../service/api';
import { useProject } from './project';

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

  async function reload(): Promise<void> {
    byId.value = new Map((await call('run.list', {})).map((run) => [run.id, run]));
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
  onEvent('runs', ({ changed, removed }) => {
    const next = new Map(byId.value);
    for (const run of changed) next.set(run.id, run);
    for (const id of removed) next.delete(id);
    byId.value = next;
  });
  onEvent('outside', () => void reload());
  watch(() => project.file.path, reload);

  return { byId, list, queue, reload, start, cancelAll };
});
