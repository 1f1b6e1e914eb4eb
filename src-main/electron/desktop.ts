import { dialog, type BrowserWindow } from 'electron';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '@core/common/errors';
import { conform } from '@core/common/json';
import { PROJECT_EXTENSION } from '@core/lab/documents/documents';
import { TEXT_COMMANDS, type Reply } from '@core/workbench/api';
import { writeWhole } from '../service/host/host-files';

const requestSchema = z.discriminatedUnion('action', [
  z.strictObject({ action: z.literal('choosePath'), mode: z.enum(['open', 'save', 'folder']) }),
  z.strictObject({
    action: z.literal('saveFile'),
    name: z.string().max(255),
    bytes: z.instanceof(Uint8Array),
  }),
  z.strictObject({ action: z.literal('edit'), command: z.enum(TEXT_COMMANDS) }),
]);

const filters = [{ name: 'Corewright project', extensions: [PROJECT_EXTENSION.slice(1)] }];

async function askWhereToSave(
  window: BrowserWindow,
  options: Electron.SaveDialogOptions,
): Promise<string | undefined> {
  const properties: Electron.SaveDialogOptions['properties'] = [
    'showOverwriteConfirmation',
    'createDirectory',
  ];
  const { canceled, filePath } = await dialog.showSaveDialog(window, { ...options, properties });
  return canceled ? undefined : filePath;
}

async function perform(
  window: BrowserWindow,
  projectPath: string,
  request: z.infer<typeof requestSchema>,
): Promise<unknown> {
  if (request.action === 'edit') return window.webContents[request.command]();
  if (request.action === 'saveFile') {
    const path = await askWhereToSave(window, {
      defaultPath: join(dirname(projectPath), basename(request.name)),
    });
    if (path) writeWhole(path, request.bytes);
    return path !== undefined;
  }
  if (request.mode === 'save') return askWhereToSave(window, { defaultPath: projectPath, filters });
  const chosen = await dialog.showOpenDialog(window, {
    defaultPath: dirname(projectPath),
    ...(request.mode === 'open'
      ? { filters, properties: ['openFile'] }
      : { properties: ['openDirectory', 'createDirectory'] }),
  });
  return chosen.filePaths.at(0);
}

/** The main process's half of `Desktop`. */
export async function handleDesktop(
  window: BrowserWindow,
  projectPath: string,
  request: unknown,
): Promise<Reply> {
  try {
    return {
      value: await perform(window, projectPath, conform(requestSchema, request, 'The request')),
    };
  } catch (error) {
    return { error: messageOf(error) };
  }
}
