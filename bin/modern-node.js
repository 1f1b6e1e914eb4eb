const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { optionalDependencies } = require('../package.json');

/** The SQLite addon crashes on Node 20, and the build tools refuse it. */
function needsModernNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  return major < 22 || (major === 22 && minor < 14);
}

/**
 * A Node that is new enough: this one, or else that of the optional dependency for this platform.
 * Those hold nothing but the binary, so no install script has to run.
 */
function findModernNode() {
  if (!needsModernNode()) return process.execPath;
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  return module.paths
    .flatMap((folder) =>
      Object.keys(optionalDependencies).map((name) => join(folder, name, 'bin', binary)),
    )
    .find(existsSync);
}

function modernNode() {
  const found = findModernNode();
  if (found) return found;
  console.error(
    `corewright: this is Node ${process.versions.node}, and the newer one that comes with Corewright was not installed. Use Node 22.14 or newer, or install again without --omit=optional.`,
  );
  return process.exit(2);
}

module.exports = { findModernNode, modernNode, needsModernNode };
