import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { describeDefect, InputError, lookUp, messageOf } from '@core/common/errors';
import { conform } from '@core/common/json';
import { freshName } from '@core/common/text';
import { PROJECT_EXTENSION } from '@core/lab/documents/documents';
import {
  REQUESTS,
  type Method,
  type ProjectState,
  type Reply,
  type WorkbenchEvent,
} from '@core/workbench/api';
import { makeHandlers, type Handlers } from './handlers';
import { withFile } from './host/host-files';
import type { UserFolders } from './host/locations';
import { canWriteIn, spareFolder } from './host/spare-folders';
import { UserSettings } from './host/user-settings';
import { refusalOf } from './refusals';
import { RunQueue } from './run-queue';
import { describeStoreFailure } from './store/failures';
import { Project } from './store/project';
import { Toolchain } from './toolchain/toolchain';
import { WorkerPool, type SpawnWorker } from './workers/worker-pool';

const MAX_RECENT = 10;
/** Changes are gathered for this long, so that a fast sweep does not flood the window. */
const EVENT_DELAY_MS = 60;

const OUTSIDE_CHECK_MS = 1000;
/** Outside changes are mentioned again only after a pause this long. */
const OUTSIDE_QUIET_MS = 60_000;

/** The service behind every window: one open project, its run queue, and the toolchain. */
export class Workbench {
  project!: Project;
  queue!: RunQueue;
  notice: string | undefined = undefined;
  readonly settings: UserSettings;
  /** For work outside the queue. Its processes end when the project is closed. */
  readonly workers: WorkerPool;
  readonly toolchain: Toolchain = new Toolchain((toolchain) =>
    this.emit({ type: 'toolchain', toolchain }),
  );
  private readonly handlers: Handlers = makeHandlers(this);
  private readonly listeners: Set<(event: WorkbenchEvent) => void> = new Set();
  private readonly changedRuns: Set<number> = new Set();
  private warnings: string[] = [];
  private outsideTimer: NodeJS.Timeout | undefined = undefined;
  private eventTimer: NodeJS.Timeout | undefined = undefined;

  /** Opens `path`, or else the project last used, or else a new one. */
  constructor(
    readonly folders: UserFolders,
    private readonly spawn: SpawnWorker,
    path?: string,
  ) {
    this.settings = new UserSettings(folders.settings);
    this.workers = new WorkerPool(spawn);
    const wanted = path ?? this.settings.values.recent.at(0);
    try {
      if (wanted !== undefined) this.open(wanted);
    } catch (error) {
      this.notice = `${messageOf(error)} A new project has been started instead.`;
    }
    if (wanted === undefined || this.notice) this.create();
    // The failure is reported through the toolchain's state.
    this.toolchain.prepare().catch(() => undefined);
  }

  get state(): ProjectState {
    const { project } = this;
    const recent = this.settings.values.recent.filter(
      (path) => path !== project.path && existsSync(path),
    );
    return {
      path: project.path,
      name: project.name,
      documents: project.documents(),
      view: project.setting('view') ?? '',
      recent,
    };
  }

  /** The one entry for every host. Nothing about `method` or `request` is trusted. */
  async call(method: unknown, request: unknown): Promise<Reply> {
    try {
      const schema = lookUp(REQUESTS, String(method));
      if (!schema) throw new InputError(`There is no call "${String(method)}".`);
      const handler = this.handlers[method as Method] as (request: unknown) => unknown;
      return {
        value: await handler(conform<unknown>(schema, request, `The request ${String(method)}`)),
      };
    } catch (error) {
      const refusal = refusalOf(error);
      if (refusal === undefined) console.error(error);
      return { error: refusal ?? describeDefect(error) };
    } finally {
      // Only a call shows that there is a window to hear them.
      for (const message of this.warnings.splice(0)) this.emit({ type: 'warning', message });
    }
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: (event: WorkbenchEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: WorkbenchEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** Starts a project in the user's folder, under a name that no file there has. */
  create(name: string = 'Untitled', fill?: (project: Project) => void): ProjectState {
    const usual = this.folders.projects;
    // Without a project there is no window, and no way to open one that is elsewhere.
    const folder = canWriteIn(usual) ? usual : spareFolder();
    const taken = withFile('use the folder', folder, () =>
      readdirSync(folder).map((file) => basename(file, PROJECT_EXTENSION)),
    );
    let project: Project | undefined;
    // Another process may take a name first.
    while (!project) {
      const fresh = freshName(name, taken);
      taken.push(fresh);
      project = Project.createIfAbsent(join(folder, fresh + PROJECT_EXTENSION), fill);
    }
    if (folder !== usual) {
      project.warnings.push(
        `${usual} is full or read-only, so this project is among the temporary files. Use Save As to keep it.`,
      );
    }
    return this.adopt(project);
  }

  open(path: string): ProjectState {
    return this.adopt(new Project(path));
  }

  saveAs(chosen: string, replace: boolean): ProjectState {
    const path = resolve(chosen.endsWith(PROJECT_EXTENSION) ? chosen : chosen + PROJECT_EXTENSION);
    const { project } = this;
    if (path === project.path && !project.readOnly && !project.isDisplaced()) return this.state;
    // Consent to replace was given for the name as chosen, not for one with the extension added.
    if (existsSync(path) && !(replace && path === resolve(chosen)))
      throw new InputError(`${path} exists already.`);
    project.copyTo(path);
    return this.adopt(new Project(path).succeed(project), project.path);
  }

  setPaused(paused: boolean): void {
    this.queue.pause(paused);
    this.project.setSetting('paused', String(paused));
  }

  runsChanged(ids: readonly number[]): void {
    for (const id of ids) this.changedRuns.add(id);
    this.eventTimer ??= setTimeout(() => this.publishRuns(), EVENT_DELAY_MS);
  }

  close(): void {
    // Neither exists yet when the first project is adopted.
    (this.queue as RunQueue | undefined)?.close();
    (this.project as Project | undefined)?.close();
    this.workers.close();
    clearInterval(this.outsideTimer);
    clearTimeout(this.eventTimer);
    this.eventTimer = undefined;
    this.changedRuns.clear();
  }

  private publishRuns(): void {
    this.eventTimer = undefined;
    try {
      const ids = [...this.changedRuns];
      const changed = this.project.runs.list(ids).map((run) => this.queue.withLiveStatus(run));
      const present = new Set(changed.map(({ id }) => id));
      this.changedRuns.clear();
      if (ids.length > 0)
        this.emit({ type: 'runs', changed, removed: ids.filter((id) => !present.has(id)) });
      this.emit({ type: 'queue', queue: this.queue.state });
    } catch (error) {
      this.emit({ type: 'failure', message: describeStoreFailure(error) ?? messageOf(error) });
    }
  }

  /** The command line or another window may be working on the same file. */
  private watchForOutsideChanges(): void {
    const { project } = this;
    const warn = (message: string): void => this.emit({ type: 'warning', message });
    let seen = project.outsideVersion();
    let lastChange = -Infinity;
    let displaced = false;
    this.outsideTimer = setInterval(() => {
      try {
        const wasDisplaced = displaced;
        displaced = project.isDisplaced();
        if (displaced && !wasDisplaced)
          warn(`${project.path} has been moved, replaced or deleted. Save As keeps what is here.`);
        const version = project.outsideVersion();
        if (version === seen) return;
        this.queue.refresh([]);
        this.emit({ type: 'outside', documents: project.documents() });
        if (performance.now() - lastChange > OUTSIDE_QUIET_MS)
          warn('Another window or a command is changing this project. Its changes appear here.');
        lastChange = performance.now();
        seen = version;
      } catch {
        // The file is busy. The next check will try again.
      }
    }, OUTSIDE_CHECK_MS).unref();
  }

  private adopt(project: Project, copiedFrom?: string): ProjectState {
    this.close();
    this.project = project;
    this.warnings = [...project.warnings];
    if (project.readOnly)
      this.warnings.push(`${project.path} is read-only. To keep changes, use Save As.`);
    this.queue = new RunQueue(project.runs, this.toolchain, this.spawn, {
      changed: (ids) => this.runsChanged(ids),
      failed: (message) => this.emit({ type: 'failure', message }),
    });
    const queued = project.runs.queued();
    this.queue.pause(queued.length > 0 && project.setting('paused') === 'true');
    this.queue.add(queued);
    this.watchForOutsideChanges();
    const recent = [...new Set([project.path, ...this.settings.values.recent])].slice(
      0,
      MAX_RECENT,
    );
    this.settings.update({ recent });
    const state = { ...this.state, copiedFrom };
    this.emit({ type: 'project', project: state });
    return state;
  }
}
