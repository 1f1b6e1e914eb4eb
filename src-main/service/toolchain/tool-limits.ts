import { execFile } from 'node:child_process';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '@core/engine/errors';
import { formatSize, KIB, MIB } from '@core/engine/parameters';

export const TOOL_SECONDS = 30;
export const TOOL_MEMORY = 1024 * MIB;
/** For all that the tools write during one build. */
export const TOOL_FILE_SPACE = 256 * MIB;
const ADVICE = 'Look for a macro, an include, a .rept or an initialized array that is too large.';

/** A tool was stopped. Unlike an error in the source, it ends the build at once. */
export class ToolLimit extends InputError {}

function secondsAllowed(): number {
  const seconds = Number(process.env.COREWRIGHT_BUILD_SECONDS);
  return seconds > 0 ? seconds : TOOL_SECONDS;
}

async function residentBytes(pid: number): Promise<number> {
  if (process.platform === 'linux')
    return (
      KIB * Number(/^VmRSS:\s*(\d+)/m.exec(await readFile(`/proc/${pid}/status`, 'utf8'))?.[1])
    );
  const run = promisify(execFile);
  if (process.platform !== 'win32')
    return KIB * Number((await run('/bin/ps', ['-o', 'rss=', '-p', String(pid)])).stdout);
  const options = ['/fi', `PID eq ${pid}`, '/fo', 'csv', '/nh'];
  const { stdout } = await run('tasklist', options, { windowsHide: true });
  return KIB * Number(stdout.split('","').at(-1)!.replace(/\D/g, ''));
}

async function bytesIn(folder: string): Promise<number> {
  const sizes = (await readdir(folder)).map(async (name) => (await stat(join(folder, name))).size);
  return (await Promise.all(sizes)).reduce((sum, size) => sum + size, 0);
}

/** `work` is the folder that the tools write to. */
export async function passedSpace(work: string): Promise<string | undefined> {
  // A tool may rename a file while it is measured.
  if ((await bytesIn(work).catch(() => 0)) <= TOOL_FILE_SPACE) return undefined;
  return `wrote more than ${formatSize(TOOL_FILE_SPACE)}. ${ADVICE}`;
}

/** The limit that a running tool has passed, if any. */
export async function passedLimit(
  pid: number,
  seconds: number,
  work: string,
): Promise<string | undefined> {
  if (seconds > secondsAllowed())
    return `took more than ${secondsAllowed()} s. ${ADVICE} COREWRIGHT_BUILD_SECONDS raises the limit.`;
  // It may end while it is measured.
  if ((await residentBytes(pid).catch(() => 0)) > TOOL_MEMORY)
    return `took more than ${formatSize(TOOL_MEMORY)} of memory. ${ADVICE}`;
  return passedSpace(work);
}
