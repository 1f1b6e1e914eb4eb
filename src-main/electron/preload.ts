import { contextBridge, ipcRenderer } from 'electron';
import type { Transport, WorkbenchEvent } from '@core/workbench/api';
import { CHANNELS } from './channels';

const transport: Transport = {
  call: (method, request) => ipcRenderer.invoke(CHANNELS.call, method, request),
  listen: (listener) => {
    ipcRenderer.on(CHANNELS.event, (_sender, event: WorkbenchEvent) => listener(event));
  },
  desktop: {
    choosePath: (mode) => ipcRenderer.invoke(CHANNELS.desktop, { action: 'choosePath', mode }),
    saveFile: (name, bytes) =>
      ipcRenderer.invoke(CHANNELS.desktop, { action: 'saveFile', name, bytes }),
    edit: (command) => ipcRenderer.invoke(CHANNELS.desktop, { action: 'edit', command }),
  },
};

contextBridge.exposeInMainWorld('corewright', transport);
