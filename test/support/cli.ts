import { spawn, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

const BIN = resolve('bin/corewright.js');

export function cli(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

export const startCli = (args, env = {}) =>
  spawn(process.execPath, [BIN, ...args], { env: { ...process.env, ...env } });
