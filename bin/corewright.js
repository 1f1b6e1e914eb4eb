#!/usr/bin/env node
const { spawn } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { modernNode, needsModernNode } = require('./modern-node');

// A checkout builds itself when its sources have changed. An installed package comes built.
const setUp = join(__dirname, '..', 'scripts', 'set-up.js');
if (existsSync(setUp)) require(setUp).setUp();
if (!existsSync(join(__dirname, '..', 'out', 'main', 'cli.js'))) {
  console.error('corewright: this copy was not built. Install it again without --ignore-scripts.');
  process.exit(2);
}

if (needsModernNode()) {
  const child = spawn(modernNode(), [__filename, ...process.argv.slice(2)], {
    stdio: 'inherit',
    env: { ...process.env, COREWRIGHT_LAUNCHER: String(process.pid) },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    else process.exit(code);
  });
} else {
  // A launcher that was killed outright could pass nothing on, and may be gone already.
  const launcher = Number(process.env.COREWRIGHT_LAUNCHER);
  delete process.env.COREWRIGHT_LAUNCHER;
  if (launcher) {
    const endWithLauncher = () => process.ppid === launcher || process.exit(1);
    endWithLauncher();
    setInterval(endWithLauncher, 200).unref();
  }
  require('../out/main/cli.js');
}
