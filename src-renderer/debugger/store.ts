import { defineStore } from 'pinia';
import { computed, ref, shallowRef } from 'vue';
import { messageOf } from '@core/common/errors';
import type { DebugView, SessionInfo } from '@core/inspect/debugger/protocol/answers';
import type {
  Breakpoint,
  DebugProgress,
  Focus,
  Move,
  StepUnit,
  Subject,
} from '@core/inspect/debugger/protocol/requests';
import { showError } from '../page/feedback';
import { call, onEvent } from '../service/api';
import { useProject } from '../stores/project';
import { useBreakpoints } from './breakpoints';
import type { Destination } from './opening';

/** A key that is held down must not pile up more steps than this. */
const MAX_WAITING = 4;

/** The debugging session. It outlives its view, so that coming back finds it where it was. */
export const useDebugger = defineStore('debugger', () => {
  const project = useProject();
  const breakpoints = useBreakpoints();
  const info = shallowRef<SessionInfo & { session: number }>();
  const view = shallowRef<DebugView>();
  /** The view at the stop before, to show what has changed. */
  const previous = shallowRef<DebugView>();
  /** Present during a move that takes a while. */
  const progress = shallowRef<DebugProgress>();
  const failure = ref<string>();
  const waiting = ref(0);
  /** Opening a project ends the session, even if it is the same one again. */
  const projectsOpened = ref(0);
  const program = computed(
    () => info.value?.cores.find(({ number }) => number === view.value?.core)?.program ?? '',
  );
  let identity: string | undefined = undefined;
  let queue: Promise<unknown> = Promise.resolve();
  /** Raised to drop the requests that have not been sent yet. */
  let round = 0;

  function inTurn(request: (session: number) => Promise<void>): Promise<void> {
    const own = round;
    waiting.value++;
    const done = queue
      .then(() => (own === round && info.value ? request(info.value.session) : undefined))
      .finally(() => waiting.value--);
    queue = done.catch(() => undefined);
    return done;
  }

  function move(to: Move, changes: Partial<Focus> = {}): Promise<void> {
    return inTurn(async (session) => {
      const before = view.value;
      const focus = { core: info.value!.cores[0].number, ...before?.focus, ...changes };
      try {
        const request = { session, move: to, focus, breakpoints: breakpoints.enabled };
        const after = await call('debug.move', request);
        if (session !== info.value?.session) return;
        const moved = after.cycle !== before?.cycle || !after.outcome !== !before.outcome;
        if (moved) previous.value = before;
        view.value = moved || to.to !== 'here' ? after : { ...after, reasons: before.reasons };
      } catch (error) {
        if (session === info.value?.session) await report(error, session);
      } finally {
        progress.value = undefined;
      }
    });
  }

  /** A refused move leaves the session as it was. The end of its process does not. */
  async function report(error: unknown, session: number): Promise<void> {
    const alive = await call('debug.pause', { session }).then(
      () => true,
      () => false,
    );
    if (alive && view.value) showError(error);
    else failure.value = messageOf(error);
  }

  function step(unit: StepUnit, back: boolean): void {
    if (!progress.value && waiting.value < MAX_WAITING) void move({ to: 'step', unit, back });
  }

  const look = (changes: Partial<Focus>): Promise<void> => move({ to: 'here' }, changes);

  const chooseCore = (core: number, thread?: number): Promise<void> =>
    look({ core, thread, frame: undefined });

  async function pause(): Promise<void> {
    round++;
    if (info.value && waiting.value > 0)
      await call('debug.pause', { session: info.value.session }).catch(() => undefined);
  }

  async function parse(text: string, watch: boolean): Promise<Breakpoint> {
    const { focus } = view.value!;
    return call('debug.parse', { session: info.value!.session, text, watch, focus });
  }

  function close(): void {
    if (info.value) call('debug.close', { session: info.value.session }).catch(() => undefined);
    round++;
    identity = info.value = view.value = previous.value = failure.value = undefined;
  }

  /** A session goes on if `wanted` is the identity that it was opened with. */
  async function open(
    subject: Subject,
    wanted: string,
    { cycle, core }: Destination,
  ): Promise<void> {
    const kept = view.value && info.value && { ...view.value.focus, name: info.value.programName };
    // A session that was opened while its run was under way does not know how that ended.
    const lacksEnd = cycle === 'end' && info.value?.lastCycle === undefined;
    if (identity !== wanted || failure.value || lacksEnd) {
      close();
      identity = wanted;
      try {
        await project.flush();
        const opened = await call('debug.open', { subject });
        if (identity !== wanted) return;
        info.value = opened;
        breakpoints.adopt(opened.programName);
      } catch (error) {
        if (identity === wanted) failure.value = messageOf(error);
        return;
      }
    } else if (cycle === undefined) return;
    const { cores, programName } = info.value ?? { cores: [] };
    const focus: Partial<Focus> = {
      ...(cores.some(({ number }) => number === core) && { core }),
      ...(kept && kept.name === programName && { expressions: kept.expressions }),
    };
    await move(
      typeof cycle === 'number' ? { to: 'cycle', cycle } : { to: cycle ?? 'start' },
      focus,
    );
  }

  onEvent('debug', (event) => {
    if (event.session === info.value?.session && waiting.value > 0) progress.value = event.progress;
  });
  onEvent('project', () => {
    close();
    projectsOpened.value++;
  });

  return {
    ...{ info, view, previous, progress, failure, waiting, program, projectsOpened },
    ...{ open, close, move, step, look, chooseCore, pause, parse },
  };
});
