import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PROJECT_EXTENSION } from '@core/lab/documents/documents';

/** The project on a command line that was given in `folder`. File managers may pass it as a URL. */
export function projectAmong(argv: readonly string[], folder: string): string | undefined {
  const word = argv
    .slice(1)
    .find((each) => !each.startsWith('--') && each.toLowerCase().endsWith(PROJECT_EXTENSION));
  if (word === undefined) return undefined;
  try {
    return fileURLToPath(word);
  } catch {
    return resolve(folder, word);
  }
}

/** The system may ask for a project before there is a window to open it in. The last request waits. */
export class OpenRequests {
  private listener: ((path: string) => void) | undefined = undefined;

  constructor(private waiting: string | undefined) {}

  add(path: string): void {
    if (this.listener) this.listener(path);
    else this.waiting = path;
  }

  take(): string | undefined {
    const path = this.waiting;
    this.waiting = undefined;
    return path;
  }

  listen(listener: (path: string) => void): void {
    this.listener = listener;
    const path = this.take();
    if (path !== undefined) listener(path);
  }
}
