import { shallowRef } from 'vue';
import { InputError } from '@core/common/errors';
import { useProject } from '../stores/project';

export interface Destination {
  /** Without it, the program and system that the Run button would run. */
  run?: number;
  /** `end` is after the last cycle, at the core that a fault or deadlock concerns. */
  cycle?: number | 'end';
  core?: number;
}

/** Where the debugger is to go once it is shown. */
export const destination = shallowRef<Destination>();

export function openDebugger(wanted: Destination = {}): void {
  const project = useProject();
  const { run } = wanted;
  if (run === undefined && (!project.system || !project.program)) {
    const missing = project.system ? 'program' : 'system';
    throw new InputError(`The debugger needs a ${missing}. Add one in the side bar.`);
  }
  destination.value = wanted;
  project.go({ view: 'debug', runs: run === undefined ? undefined : [run] });
}
