import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import type { StudyListing } from '@core/lab/studies/study';
import type { Theme, ToolchainState, Workload } from '@core/workbench/api';
import { showError, showWarning } from '../page/feedback';
import { theme } from '../page/theme';
import { call, onEvent } from '../service/api';
import { useProject } from './project';
import { useRuns } from './runs';

export type DialogName = 'system' | 'program' | 'open' | 'save' | 'shortcuts' | 'commands';

/** What belongs to this window and not to the project. */
export const useSession = defineStore('session', () => {
  const project = useProject();
  const runs = useRuns();
  const ready = ref(false);
  const version = ref('');
  const toolchain = shallowRef<ToolchainState>({ ready: false, progress: 0 });
  const workloads = shallowRef<Workload[]>([]);
  const studies = shallowRef<StudyListing[]>([]);
  const dialog = ref<DialogName>();

  async function load(): Promise<void> {
    const [toolchainBefore, queueBefore] = [toolchain.value, runs.queue];
    const session = await call('session.get', {});
    theme.value = session.theme;
    version.value = session.version;
    workloads.value = session.workloads;
    studies.value = session.studies;
    // An event may have overtaken the answer.
    if (toolchain.value === toolchainBefore) toolchain.value = session.toolchain;
    if (runs.queue === queueBefore) runs.queue = session.queue;
    project.adopt(session.project);
    await runs.reload();
    ready.value = true;
    if (session.notice) showError(session.notice);
  }

  function setTheme(chosen: Theme): Promise<void> {
    theme.value = chosen;
    return call('session.setTheme', { theme: chosen });
  }

  onEvent('toolchain', (event) => (toolchain.value = event.toolchain));
  onEvent('failure', ({ message }) => showError(message));
  onEvent('warning', ({ message }) => showWarning(message));

  return { ready, version, toolchain, workloads, studies, dialog, load, setTheme };
});
