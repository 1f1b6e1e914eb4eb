import { InputError, isSchemaError, messageOf } from '@core/common/errors';
import { reasonOf } from './host/host-files';
import { describeStoreFailure } from './store/failures';

/** The reason, if `error` comes from the input or the computer, and not from a defect of ours. */
export function refusalOf(error: unknown): string | undefined {
  if (error instanceof InputError || isSchemaError(error)) return messageOf(error);
  const { syscall, path } = (error ?? {}) as NodeJS.ErrnoException;
  if (syscall === undefined) return describeStoreFailure(error);
  return `${path === undefined ? 'The system refused' : `Cannot use ${path}`}: ${reasonOf(error)}.`;
}
