import { onScopeDispose } from 'vue';

const REST_MS = 140;

/** A function that has `work` done once it has not been called for a moment. */
export function afterRest(work: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  let isGone = false;
  onScopeDispose(() => (isGone = true));
  return () => {
    clearTimeout(timer);
    timer = setTimeout(() => isGone || work(), REST_MS);
  };
}
