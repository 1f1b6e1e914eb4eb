import { DebugSession } from '@core/inspect/debugger/session';
import { buildFiles, smp } from './guest';
import { simulate } from './simulation';

export function finish(work) {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

export const endingOf = ({ status, message, exitCode, totalCycles }) => ({
  outcome: { status, message, exitCode },
  totalCycles,
});

/** A session, driven as the window drives it. */
export function debug(input, ending) {
  const session = new DebugSession(input, ending);
  const user = {
    session,
    focus: { core: 0 },
    breakpoints: [],
    move(move) {
      user.view = finish(session.move(move, user.focus, user.breakpoints));
      user.focus = user.view.focus;
      return user.view;
    },
    go: (cycle) => user.move({ to: 'cycle', cycle }),
    step: (unit) => user.move({ to: 'step', unit, back: false }),
    back: (unit) => user.move({ to: 'step', unit, back: true }),
    look(focus) {
      user.focus = { ...user.focus, ...focus };
      return user.move({ to: 'here' });
    },
    stopAt: (text) => user.breakpoints.push(finish(session.parse(text, false, user.focus))),
    watch: (text) => user.breakpoints.push(finish(session.parse(text, true, user.focus))),
    value: (expression) => user.look({ expressions: [expression] }).variables.expressions[0].value,
    /** The views at all hits from here to the end. */
    hits() {
      const views = [];
      while (user.step('breakpoint').reasons.length > 0 && !user.view.outcome)
        views.push(user.view);
      return views;
    },
  };
  return user;
}

export async function debugSource(
  text,
  { flags, system = smp({ cores: 2 }), name = 'main.c', stored } = {},
) {
  const input = { system, elf: await buildFiles({ [name]: text }, flags) };
  return Object.assign(debug(input, stored && endingOf(simulate(input))), { input });
}

export const lineOf = ({ frames, frame }) => frames[frame].place?.line;
export const stackOf = ({ frames }) => frames.map((frame) => frame.function);
