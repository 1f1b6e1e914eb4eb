import { onScopeDispose } from 'vue';

/** Listens to the whole document for as long as the calling component lives. */
export function onDocument<Type extends keyof DocumentEventMap>(
  type: Type,
  listener: (event: DocumentEventMap[Type]) => void,
): void {
  document.addEventListener(type, listener);
  onScopeDispose(() => document.removeEventListener(type, listener));
}
