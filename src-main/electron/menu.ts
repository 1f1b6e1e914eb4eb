import { app, Menu, shell, type MenuItemConstructorOptions } from 'electron';
import { MENUS, OPEN_RECENT, type Command } from '@core/workbench/commands';
import { NOTICES } from '../service/host/locations';

const IS_MAC = process.platform === 'darwin';
const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' };

export function installMenu(recent: readonly string[], send: (command: string) => void): void {
  const item = ({ id, label, shortcut }: Command): MenuItemConstructorOptions => ({
    id,
    label,
    accelerator: shortcut,
    // The page handles the keys, because it knows whether the canvas or a text field has the focus.
    registerAccelerator: false,
    click: () => send(id),
  });
  const openRecent: MenuItemConstructorOptions = {
    label: 'Open Recent',
    enabled: recent.length > 0,
    submenu: recent.map((path) =>
      item({ id: OPEN_RECENT + path, label: IS_MAC ? path : path.replaceAll('&', '&&') }),
    ),
  };
  const notices: MenuItemConstructorOptions = {
    label: 'Third-Party Notices',
    click: () => void shell.openPath(NOTICES),
  };
  const extras: Record<string, MenuItemConstructorOptions[]> = {
    File: [SEPARATOR, { role: IS_MAC ? 'close' : 'quit' }],
    View: [SEPARATOR, { role: 'togglefullscreen' }],
    Help: IS_MAC ? [notices] : [notices, SEPARATOR, { role: 'about' }],
  };
  const menus = MENUS.map(({ label, groups }): MenuItemConstructorOptions => {
    const items = groups.flatMap((group) => [SEPARATOR, ...group.map(item)]).slice(1);
    const withRecent = items.flatMap((each) =>
      each.id === 'project.open' ? [each, openRecent] : [each],
    );
    return {
      label: IS_MAC ? label : `&${label}`,
      submenu: [...withRecent, ...(extras[label] ?? [])],
    };
  });
  app.setAboutPanelOptions({ applicationName: app.name, applicationVersion: app.getVersion() });
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(
      IS_MAC
        ? [{ role: 'appMenu' }, ...menus.slice(0, -1), { role: 'windowMenu' }, ...menus.slice(-1)]
        : menus,
    ),
  );
}
