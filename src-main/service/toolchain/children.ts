import type { ChildProcess } from 'node:child_process';

/** Electron turns them into an orderly exit by itself. */
const SIGNALS = process.versions.electron ? [] : ['SIGINT', 'SIGTERM', 'SIGHUP'];
const running = new Set<ChildProcess>();

function killAll(): void {
  for (const child of running) child.kill('SIGKILL');
}

function listen(how: 'on' | 'off'): void {
  process[how]('exit', killAll);
  for (const signal of SIGNALS) process[how](signal, passOn);
}

/** Listening has taken away the signal's usual effect, so it is sent again if nobody else acts on it. */
function passOn(signal: NodeJS.Signals): void {
  killAll();
  listen('off');
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** A compiler that never ends must not outlive the process that watches its limits. */
export function endWithUs(child: ChildProcess): void {
  if (running.add(child).size === 1) listen('on');
  child.on('close', () => {
    if (running.delete(child) && running.size === 0) listen('off');
  });
}
