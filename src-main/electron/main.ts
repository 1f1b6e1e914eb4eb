import { app, BrowserWindow, dialog, ipcMain, nativeTheme, screen, utilityProcess } from 'electron';
import { join } from 'node:path';
import { messageOf } from '@core/common/errors';
import type { Reply, WorkbenchEvent } from '@core/workbench/api';
import { OPEN_RECENT } from '@core/workbench/commands';
import { RESOURCES, ROOT, userFolders, WORKER_SCRIPT } from '../service/host/locations';
import { canWriteIn, temporaryFolder } from '../service/host/spare-folders';
import { Workbench } from '../service/workbench';
import type { SpawnWorker } from '../service/workers/worker-pool';
import { CHANNELS } from './channels';
import { confinePages, declareScheme, PAGE } from './confinement';
import { handleDesktop } from './desktop';
import { installMenu } from './menu';
import { OpenRequests, projectAmong } from './opening';

const spawnUtilityProcess: SpawnWorker = (onMessage, onExit) => {
  const child = utilityProcess.fork(WORKER_SCRIPT, [], { serviceName: 'Corewright simulation' });
  child.on('message', onMessage).on('exit', onExit);
  return {
    send: (input) => child.postMessage(input),
    // One that has not finished starting cannot be killed yet.
    kill: () => child.kill() || child.once('spawn', () => child.kill()),
  };
};

function createWindow(): BrowserWindow {
  const room = screen.getPrimaryDisplay().workAreaSize;
  return new BrowserWindow({
    width: Math.min(1440, room.width),
    height: Math.min(900, room.height),
    minWidth: 1024,
    minHeight: 640,
    icon: join(RESOURCES, 'icons', 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#14171c' : '#f6f7f9',
    webPreferences: {
      preload: join(ROOT, 'out', 'preload', 'preload.js'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
}

/** The page objects to closing only while it holds changes that it could not save. */
function userDiscardsChanges(window: BrowserWindow): boolean {
  const choice = dialog.showMessageBoxSync(window, {
    type: 'warning',
    message: 'Some changes are not saved.',
    detail: 'They will be lost if you close now. Save As can put the project somewhere else.',
    buttons: ['Keep Open', 'Close and Lose Changes'],
    defaultId: 0,
    cancelId: 0,
  });
  return choice === 1;
}

async function start(): Promise<void> {
  const requests = new OpenRequests(projectAmong(process.argv, process.cwd()));
  // macOS tells of the file that it started the application for before that is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    requests.add(path);
  });
  app.on('second-instance', (_event, argv, folder) => {
    const path = projectAmong(argv, folder);
    if (path) requests.add(path);
    const [window] = BrowserWindow.getAllWindows();
    if (window?.isMinimized()) window.restore();
    window?.show();
  });
  await app.whenReady();
  confinePages();
  const workbench = new Workbench(userFolders(), spawnUtilityProcess, requests.take());
  nativeTheme.themeSource = workbench.settings.values.theme;
  const window = createWindow();
  const send = (event: WorkbenchEvent): void => {
    if (!window.isDestroyed()) window.webContents.send(CHANNELS.event, event);
  };
  const command = (id: string): void => send({ type: 'command', command: id });
  const open = (path: string): void => {
    if (path !== workbench.project.path || workbench.project.isDisplaced())
      command(OPEN_RECENT + path);
  };
  const handle = (channel: string, handler: (...args: unknown[]) => Promise<Reply>): void =>
    ipcMain.handle(channel, (event, ...args: unknown[]) =>
      event.senderFrame?.url.startsWith(PAGE)
        ? handler(...args)
        : { error: 'Not the workbench’s page.' },
    );

  handle(CHANNELS.desktop, (request) => handleDesktop(window, workbench.project.path, request));
  handle(CHANNELS.call, async (method, request) => {
    const reply = await workbench.call(method, request);
    if (method === 'session.setTheme') nativeTheme.themeSource = workbench.settings.values.theme;
    // The page takes commands from the time that it asks for its session.
    if (method === 'session.get') setImmediate(() => requests.listen(open));
    return reply;
  });
  installMenu(workbench.state.recent, command);
  workbench.subscribe((event) => {
    if (event.type === 'project') installMenu(event.project.recent, command);
    send(event);
  });
  window.webContents.on('will-prevent-unload', (event) => {
    if (userDiscardsChanges(window)) event.preventDefault();
  });
  let quitting = false;
  window.once('close', () => (quitting = true));
  app.on('will-quit', () => workbench.close());
  window.on('closed', () => app.quit());
  await window.loadURL(PAGE).catch((error: unknown) => {
    // Quitting before the page has loaded is no failure.
    if (!quitting) throw error;
  });
}

// The lock is taken in this folder. Failing to write there would look like a second instance.
const windowData = join(userFolders().settings, 'window');
app.setPath('userData', canWriteIn(windowData) ? windowData : temporaryFolder());
declareScheme();
if (app.requestSingleInstanceLock()) {
  start().catch((error: unknown) => {
    dialog.showErrorBox('Corewright cannot start', messageOf(error));
    app.exit(1);
  });
} else {
  console.error('Corewright is running already, and its window has been brought forward.');
  app.quit();
}
