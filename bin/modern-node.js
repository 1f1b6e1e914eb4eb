const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');

/** The SQLite addon crashes on Node 20, and the build tools refuse it. */
function needsModernNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  return major < 22 || (major === 22 && minor < 14);
}

/** A Node that is new enough: this one, or else the one from the `node` package. */
function modernNode() {
  if (!needsModernNode()) return process.execPath;
  const folder = dirname(require.resolve('node/package.json'));
  const binary = join(folder, 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
  if (existsSync(binary)) return binary;
  console.error(
    'corewright: this needs Node 22.14 or newer, and the bundled one was not installed. Run "npm rebuild node".',
  );
  return process.exit(2);
}

module.exports = { modernNode, needsModernNode };
