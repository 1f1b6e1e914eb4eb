import { shallowRef, type ShallowRef } from 'vue';
import type { TraceAnswers } from '@core/inspect/timeline/requests';
import type { AnswerOf, RequestOf } from '@core/workbench/api';
import { call, onEvent } from '../service/api';

const active = new Map<string, Job>();
onEvent('trace', ({ job, fraction }) => {
  const { progress } = active.get(job) ?? {};
  if (progress) progress.value = fraction;
});

/** Has the service run something again, one thing at a time. */
export class Job {
  /** From 0 to 1, and absent while there is nothing to do. */
  readonly progress: ShallowRef<number | undefined> = shallowRef();
  private name: string | undefined = undefined;

  /** Cancels what it was doing. It gives nothing if it is cancelled in its turn. */
  async run<Method extends keyof TraceAnswers>(
    method: Method,
    request: Omit<RequestOf<Method>, 'job'>,
  ): Promise<NonNullable<AnswerOf<Method>> | undefined> {
    this.cancel();
    const job = (this.name = crypto.randomUUID());
    active.set(job, this);
    this.progress.value = 0;
    try {
      const answer = await call(method, { ...request, job } as RequestOf<Method>);
      return (this.name === job && answer) || undefined;
    } catch (error) {
      if (this.name === job) throw error;
      return undefined;
    } finally {
      if (this.name === job) this.forget();
    }
  }

  cancel(): void {
    if (this.name) void call('trace.cancel', { job: this.name });
    this.forget();
  }

  private forget(): void {
    active.delete(this.name ?? '');
    this.name = this.progress.value = undefined;
  }
}
