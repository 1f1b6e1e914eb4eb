import { onScopeDispose, ref, shallowRef, watch, type Ref, type ShallowRef } from 'vue';
import { messageOf } from '@core/common/errors';
import { useProject } from './project';
import { useRuns } from './runs';

const MIN_PAUSE_MS = 150;

export interface Live<T> {
  value: ShallowRef<T | undefined>;
  error: Ref<string | undefined>;
}

/**
 * Something that the service works out from the project, kept current as documents and runs change.
 * A slow answer earns a longer pause, so that watching a sweep does not hold it up.
 */
export function useLive<T>(ask: () => Promise<T>): Live<T> {
  const project = useProject();
  const runs = useRuns();
  const live: Live<T> = { value: shallowRef(), error: ref() };
  let stale = false;
  let busy = false;

  async function refresh(): Promise<void> {
    stale = true;
    if (busy) return;
    busy = true;
    while (stale) {
      stale = false;
      const start = performance.now();
      try {
        await project.flush();
        live.value.value = await ask();
        live.error.value = undefined;
      } catch (error) {
        live.error.value = messageOf(error);
      }
      const pause = Math.max(
        MIN_PAUSE_MS,
        (runs.queue.running.length > 0 ? 8 : 1) * (performance.now() - start),
      );
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
    busy = false;
  }

  watch([() => project.documents, () => runs.byId], () => void refresh(), { immediate: true });
  onScopeDispose(() => (stale = false));
  return live;
}
