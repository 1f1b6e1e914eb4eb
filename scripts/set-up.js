// Brings a checkout up to date: installs what is missing and builds what has changed.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { delimiter, dirname, join } = require('node:path');
const { modernNode } = require('../bin/modern-node');

const ROOT = join(__dirname, '..');
const SOURCES = ['src-core', 'src-main', 'src-renderer', 'package.json', 'electron.vite.config.ts'];

/** Runs a command of this checkout on a modern Node, and exits if it fails. */
function run(command, args, options = {}) {
  const bins = [join(ROOT, 'node_modules', '.bin'), dirname(process.execPath), process.env.PATH];
  const { status, error } = spawnSync(command, args, {
    cwd: ROOT,
    stdio: 'inherit',
    // npm's commands are batch files on Windows. No argument here comes from a user's file.
    shell: process.platform === 'win32',
    env: { ...process.env, PATH: bins.join(delimiter) },
    ...options,
  });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

function fingerprint(paths) {
  const hash = createHash('sha256');
  const add = (path) => {
    if (!fs.statSync(join(ROOT, path)).isDirectory())
      hash.update(path).update(fs.readFileSync(join(ROOT, path)));
    else for (const name of fs.readdirSync(join(ROOT, path)).sort()) add(join(path, name));
  };
  paths.forEach(add);
  return hash.digest('hex');
}

/** Does `work` unless `stamp` shows that it was done for these same inputs. */
function unlessFresh(stamp, inputs, work) {
  const path = join(ROOT, stamp);
  const before = fingerprint(inputs);
  if (fs.existsSync(path) && fs.readFileSync(path, 'utf8') === before) return;
  work();
  fs.writeFileSync(path, before);
}

// Standard output stays clean, since the command line may be printing JSON.
const QUIET = { stdio: ['ignore', 2, 2] };

function build() {
  unlessFresh('out/.built', SOURCES, () => {
    console.error('Building Corewright…');
    const tool = join('node_modules', 'electron-vite', 'bin', 'electron-vite.js');
    run(modernNode(), [tool, 'build', '--logLevel', 'error'], { ...QUIET, shell: false });
  });
}

function install() {
  const { dependencies, devDependencies } = require('../package.json');
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => fs.existsSync(join(ROOT, 'node_modules', name)))) return;
  console.error('Installing dependencies…');
  // From a lock file, npm would run node-gyp for the prebuilt SQLite addon, which needs Python and
  // make. Only the `node` package has a script that must run.
  run('npm', ['install', '--include=dev', '--ignore-scripts', '--loglevel=error'], QUIET);
  run('npm', ['rebuild', 'node', '--loglevel=error'], QUIET);
}

function setUp() {
  install();
  build();
}

module.exports = { ROOT, run, setUp };
if (require.main === module) setUp();
