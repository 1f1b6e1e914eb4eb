// `npm start`: opens the desktop application, or serves the workbench where that cannot be done.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { join, resolve } = require('node:path');
const { modernNode } = require('../bin/modern-node');
const { ROOT, setUp } = require('./set-up');

const ELECTRON = join(ROOT, 'node_modules', 'electron');
const RELEASES = 'https://github.com/electron/electron/releases';
const REACH_TIMEOUT_MS = 4000;
/** An application that fails sooner than this never got its window. */
const START_UP_MS = 10_000;
const args = process.argv
  .slice(2)
  .map((word) => (word.startsWith('-') ? word : resolve(process.env.INIT_CWD ?? '.', word)));

function launch(command, words) {
  const child = spawn(command, words, { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  return new Promise((done) => {
    child.on('error', () => done(1));
    child.on('exit', (code, signal) => done(code ?? (/INT|TERM|KILL/.test(signal) ? 0 : 1)));
  });
}

function installedElectron() {
  const record = join(ELECTRON, 'path.txt');
  const name = fs.existsSync(record) ? fs.readFileSync(record, 'utf8') : 'electron';
  const path = join(process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(ELECTRON, 'dist'), name);
  return fs.existsSync(path) ? path : undefined;
}

/** The installer can wait minutes on a closed network, so the site is tried first. */
async function download() {
  const viaProxy = process.env.ELECTRON_GET_USE_PROXY !== undefined;
  const site = process.env.ELECTRON_MIRROR ?? RELEASES;
  const probe = () =>
    fetch(site, { method: 'HEAD', signal: AbortSignal.timeout(REACH_TIMEOUT_MS) }).catch(
      () => undefined,
    );
  if (!viaProxy && !(await probe())) return undefined;
  console.error('Downloading Electron…');
  await launch(modernNode(), [join(ELECTRON, 'install.js')]);
  return installedElectron();
}

/** Runs the desktop application to its end, or returns why it cannot be run. */
async function desktop() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'There is no display.';
  const electron = installedElectron() ?? (await download());
  if (!electron) return 'Electron’s binary could not be downloaded.';
  // Chromium refuses to start its process sandbox as root.
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const started = Date.now();
  const code = await launch(electron, [ROOT, ...asRoot, ...args]);
  if (code !== 0 && Date.now() - started < START_UP_MS) return 'Electron could not open a window.';
  return process.exit(code);
}

async function main() {
  setUp();
  console.error(`${await desktop()} Serving the workbench for a browser instead.`);
  process.exit(await launch(modernNode(), [join(ROOT, 'bin', 'corewright.js'), 'serve', ...args]));
}

void main();
