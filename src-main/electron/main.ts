import { app, BrowserWindow, dialog, ipcMain, nativeTheme, screen, utilityProcess } from 'electron';
import { join, resolve } from 'node:path';
import { messageOf } from '@core/engine/errors';
import type { Reply, WorkbenchEvent } from '@core/workbench/api';
import { OPEN_RECENT } from '@core/workbench/commands';
import { PROJECT_EXTENSION } from '@core/workbench/documents';
import { RESOURCES, ROOT, userFolders, WORKER_SCRIPT } from '../service/locations';
import type { SpawnWorker } from '../service/queue/worker-pool';
import { Workbench } from '../service/workbench';
import { CHANNELS } from './channels';
import { confinePages, declareScheme, PAGE } from './confinement';
import { handleDesktop } from './desktop';
import { installMenu } from './menu';

const spawnUtilityProcess: SpawnWorker = (onMessage, onExit) => {
  const child = utilityProcess.fork(WORKER_SCRIPT, [], { serviceName: 'Corewright simulation' });
  child.on('message', onMessage).on('exit', onExit);
  return {
    send: (input) => child.postMessage(input),
    // One that has not finished starting cannot be killed yet.
    kill: () => child.kill() || child.once('spawn', () => child.kill()),
  };
};

const projectAmong = (argv: readonly string[]): string | undefined =>
  argv.find((word) => word.endsWith(PROJECT_EXTENSION));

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

async function start(): Promise<void> {
  await app.whenReady();
  confinePages();
  const workbench = new Workbench(userFolders(), spawnUtilityProcess, projectAmong(process.argv));
  nativeTheme.themeSource = workbench.settings.values.theme;
  const window = createWindow();
  const send = (event: WorkbenchEvent): void => {
    if (!window.isDestroyed()) window.webContents.send(CHANNELS.event, event);
  };
  const command = (id: string): void => send({ type: 'command', command: id });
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
    return reply;
  });
  installMenu(workbench.state.recent, command);
  workbench.subscribe((event) => {
    if (event.type === 'project') installMenu(event.project.recent, command);
    send(event);
  });
  app.on('second-instance', (_event, argv, folder) => {
    const path = projectAmong(argv);
    if (path) command(OPEN_RECENT + resolve(folder, path));
    window.show();
  });
  app.on('open-file', (_event, path) => command(OPEN_RECENT + path));
  app.on('will-quit', () => workbench.close());
  window.on('closed', () => app.quit());
  await window.loadURL(PAGE);
}

app.setPath('userData', join(userFolders().settings, 'window'));
declareScheme();
if (app.requestSingleInstanceLock()) {
  start().catch((error: unknown) => {
    dialog.showErrorBox('Corewright cannot start', messageOf(error));
    app.exit(1);
  });
} else {
  app.quit();
}
