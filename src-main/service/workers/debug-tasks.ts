import { setImmediate } from 'node:timers/promises';
import type { SourceFile } from '@core/common/program';
import type { DebugView } from '@core/inspect/debugger/protocol/answers';
import type {
  Breakpoint,
  DebugProgress,
  Focus,
  Move,
} from '@core/inspect/debugger/protocol/requests';
import type { Ending, Work } from '@core/inspect/debugger/replay/replay';
import { DebugSession } from '@core/inspect/debugger/session';
import type { SimulationInput } from '@core/machine/system/simulation';

/* The debugger's side of a worker process, which holds one session. */

const BREATH_MS = 20;
const REPORT_MS = 100;
/** Work ahead of need waits this long, since more steps often follow at once. */
const IDLE_MS = 150;

let session: DebugSession;
/** Requests are done one after another. */
let queue: Promise<unknown> = Promise.resolve();
let waiting = 0;
let pauses = 0;
let idleTimer: NodeJS.Timeout | undefined = undefined;

/** Does work, and handles messages in between. Gives nothing if `stops` comes true first. */
async function drive<T>(
  work: Work<T>,
  stops: () => boolean,
  report?: (progress: DebugProgress) => void,
): Promise<T | undefined> {
  let [breathed, reported] = [performance.now(), performance.now()];
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    const now = performance.now();
    if (now - breathed < BREATH_MS) continue;
    breathed = now;
    if (now - reported > REPORT_MS) {
      reported = now;
      report?.(step.value);
    }
    await setImmediate();
    if (stops()) return undefined;
  }
}

function prepareWhenIdle(): void {
  idleTimer = setTimeout(() => {
    // A failure here will show itself in the move that needs the same replay.
    queue = queue.then(() => drive(session.prepare(), () => waiting > 0)).catch(() => undefined);
  }, IDLE_MS);
}

function inTurn<T>(request: () => Promise<T>): Promise<T> {
  waiting++;
  clearTimeout(idleTimer);
  const answer = queue.then(request).finally(() => {
    if (--waiting === 0) prepareWhenIdle();
  });
  queue = answer.catch(() => undefined);
  return answer;
}

export const DEBUG_TASKS = {
  debugOpen({
    input,
    ending,
    files,
  }: {
    input: SimulationInput;
    ending?: Ending;
    files: SourceFile[];
  }): ReturnType<DebugSession['describe']> {
    session = new DebugSession(input, ending);
    return session.describe(files);
  },

  debugMove(
    { move, focus, breakpoints }: { move: Move; focus: Focus; breakpoints: Breakpoint[] },
    report: (progress: DebugProgress) => void,
  ): Promise<DebugView> {
    const before = pauses;
    return inTurn(async () => {
      const view = await drive(
        session.move(move, focus, breakpoints),
        () => pauses > before,
        report,
      );
      return view ?? (await drive(session.settle(), () => false, report))!;
    });
  },

  debugPause(): void {
    pauses++;
  },

  debugParse({
    text,
    watch,
    focus,
  }: {
    text: string;
    watch: boolean;
    focus: Focus;
  }): Promise<Breakpoint> {
    return inTurn(async () => (await drive(session.parse(text, watch, focus), () => false))!);
  },
};
