import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { RENDERER } from './locations';

/** The component library sets styles from script, so styles may be inline. Scripts may not. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export const SECURITY_HEADERS: Readonly<Record<string, string>> = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

/** A file of the built interface, for the window and the browser alike. */
export async function readRendererFile(
  pathname: string,
): Promise<{ type: string; bytes: Uint8Array<ArrayBuffer> } | undefined> {
  const path = pathname === '/' ? '/index.html' : pathname;
  if (!/^\/(index\.html|assets\/\w[\w.-]*)$/.test(path)) return undefined;
  const bytes = await readFile(join(RENDERER, path)).catch(() => undefined);
  return bytes && { type: TYPES[extname(path)] ?? 'application/octet-stream', bytes };
}
