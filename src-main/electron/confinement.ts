import { app, protocol, session } from 'electron';
import { readRendererFile, SECURITY_HEADERS } from '../service/host/renderer-files';

const SCHEME = 'corewright';
export const PAGE = `${SCHEME}://app/`;

/** Must be called before the application is ready. */
export function declareScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true } },
  ]);
}

/** Serves the interface, and cuts every page off from the network and from other pages. */
export function confinePages(): void {
  protocol.handle(SCHEME, async (request) => {
    const file = await readRendererFile(new URL(request.url).pathname);
    if (!file) return new Response('', { status: 404 });
    return new Response(file.bytes, {
      headers: { ...SECURITY_HEADERS, 'Content-Type': file.type },
    });
  });
  const { defaultSession } = session;
  defaultSession.webRequest.onBeforeRequest(({ url }, respond) =>
    respond({ cancel: ![PAGE, 'data:', 'blob:'].some((start) => url.startsWith(start)) }),
  );
  defaultSession.setPermissionRequestHandler((_contents, permission, respond) =>
    respond(permission === 'clipboard-sanitized-write'),
  );
  // The spell checker would download dictionaries.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-navigate', (event) => event.preventDefault());
  });
}
