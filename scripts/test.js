// `npm test`: sets the checkout up, then runs every check.
const { spawnSync } = require('node:child_process');
const { run, setUp } = require('./set-up');

setUp({ packaging: true });
run('prettier', ['--check', '--log-level', 'warn', '.']);
run('eslint', ['--concurrency', '2', '.']);
run('vue-tsc', ['--noEmit']);
run('vitest', ['run']);

const headless = process.platform === 'linux' && !process.env.DISPLAY;
if (headless && !spawnSync('xvfb-run', ['--help']).error) {
  run('xvfb-run', ['-a', '-s', '-screen 0 1600x1000x24', 'playwright', 'test']);
} else {
  run('playwright', ['test']);
}
