import { createDiscreteApi, NButton } from 'naive-ui';
import { h } from 'vue';
import { InputError, messageOf } from '@core/common/errors';
import { libraryTheme } from './theme';

const { message, dialog } = createDiscreteApi(['message', 'dialog'], {
  configProviderProps: libraryTheme,
  messageProviderProps: {
    placement: 'bottom',
    max: 3,
    keepAliveOnHover: true,
    containerStyle: 'bottom: 40px; white-space: pre-line',
  },
});

export function showError(error: unknown): void {
  if (!(error instanceof InputError) && typeof error !== 'string') console.error(error);
  message.error(messageOf(error), { duration: 8000, closable: true });
}

export function showWarning(text: string): void {
  message.warning(text, { duration: 8000, closable: true });
}

export function showNotice(text: string): void {
  message.success(text);
}

/** A notice with a button. Returns what takes it away. */
export function showOffer(text: string, action: string, onClick: () => unknown): () => void {
  const { destroy } = message.info(
    () =>
      h('span', { class: 'row' }, [
        text,
        h(NButton, { size: 'small', type: 'primary', quaternary: true, onClick }, () => action),
      ]),
    { duration: 10_000, closable: true },
  );
  return destroy;
}

export function confirm(title: string, content: string, action: string): Promise<boolean> {
  return new Promise((resolve) => {
    dialog.create({
      title,
      content,
      showIcon: false,
      positiveText: action,
      negativeText: 'Cancel',
      positiveButtonProps: { type: 'error' },
      onPositiveClick: () => resolve(true),
      onAfterLeave: () => resolve(false),
    });
  });
}
