import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { InputError } from '@core/common/errors';
import { describeBreakpoint } from '@core/inspect/debugger/breakpoints';
import { MAX_BREAKPOINTS, type Breakpoint } from '@core/inspect/debugger/protocol/requests';

export interface Listed {
  breakpoint: Breakpoint;
  enabled: boolean;
}

export const keyOf = (breakpoint: Breakpoint): string =>
  `${breakpoint.kind} ${describeBreakpoint(breakpoint)}`;

/** Only what is given by name still means the same in another build. */
const outlastsSession = ({ breakpoint }: Listed): boolean =>
  breakpoint.kind !== 'address' && !(breakpoint.kind === 'watch' && breakpoint.pinned);

/** The breakpoints of each program, kept from one session to the next. */
export const useBreakpoints = defineStore('breakpoints', () => {
  const byProgram = new Map<string, Listed[]>();
  const list = ref<Listed[]>([]);
  const enabled = computed(() =>
    list.value.flatMap((each) => (each.enabled ? each.breakpoint : [])),
  );
  let programName = '';

  function adopt(name: string): void {
    byProgram.set(programName, list.value.filter(outlastsSession));
    list.value = byProgram.get((programName = name)) ?? [];
  }

  const find = (wanted: Breakpoint): Listed | undefined =>
    list.value.find(({ breakpoint }) => keyOf(breakpoint) === keyOf(wanted));

  function remove(unwanted: Breakpoint): void {
    list.value = list.value.filter(({ breakpoint }) => keyOf(breakpoint) !== keyOf(unwanted));
  }

  function add(breakpoint: Breakpoint): void {
    remove(breakpoint);
    if (list.value.length >= MAX_BREAKPOINTS)
      throw new InputError(`A session may have ${MAX_BREAKPOINTS} breakpoints.`);
    list.value.push({ breakpoint, enabled: true });
  }

  function toggle(breakpoint: Breakpoint): void {
    if (find(breakpoint)) remove(breakpoint);
    else add(breakpoint);
  }

  return { list, enabled, adopt, find, add, remove, toggle };
});
