import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findTool(...names) {
  const folders = process.env.PATH.split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Returns why tests are skipped, or false if they can run. In CI a skip is a failure. */
export function skipReason(available, what, installLine) {
  if (available) return false;
  const reason = `Skipped: ${what} is missing. Install it with: ${installLine}`;
  if (process.env.COREWRIGHT_REQUIRE_TOOLS) throw new Error(reason);
  console.warn(reason);
  return reason;
}

export function lacks(tool, packages) {
  return skipReason(findTool(tool), tool, `sudo apt-get install ${packages}`);
}
