import { createDiscreteApi } from 'naive-ui';
import { InputError, messageOf } from '@core/engine/errors';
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
