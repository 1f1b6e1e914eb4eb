// `npm run bench`: simulation speed on mix.c, beside qemu on the same executable.
const { execFileSync, spawnSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');

const REPEATS = 3;
const CASES = [
  { cores: 1, rounds: 800 },
  { cores: 16, rounds: 25 },
  { cores: 64, rounds: 5 },
];
/** qemu is so much faster that it needs more work for its start-up not to count. */
const QEMU_SCALE = 5;

const corewright = (...args) =>
  execFileSync(process.execPath, [join(__dirname, '../../bin/corewright.js'), ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
const median = (measure) =>
  Array.from({ length: REPEATS }, measure).sort((a, b) => a - b)[REPEATS >> 1];

const folder = mkdtempSync(join(tmpdir(), 'corewright-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const elf = join(folder, 'mix');
corewright('build', join(__dirname, 'mix.c'), '-o', elf);
const qemu = (...args) =>
  spawnSync('qemu-riscv32', [elf, ...args.map(String)], { encoding: 'utf8' });
const hasQemu = !qemu(1, 1).error;

function simulate({ cores, rounds }) {
  const run = JSON.parse(
    corewright(
      'run',
      elf,
      '--system',
      'smp',
      '--set',
      `cores=${cores}`,
      '--json',
      '--',
      String(cores),
      String(rounds),
    ),
  );
  if (hasQemu && run.stdout !== qemu(cores, rounds).stdout)
    throw new Error(`The checksum on ${cores} cores is not qemu's.`);
  return run;
}

/** qemu counts no instructions, so the count is ours for the same work. */
function qemuRate() {
  const instructions = QEMU_SCALE * simulate(CASES[0]).instructions;
  return median(() => {
    const start = performance.now();
    qemu(1, QEMU_SCALE * CASES[0].rounds);
    return instructions / (performance.now() - start) / 1e3;
  });
}

console.log(
  `${cpus()[0].model}. Millions of executed instructions a second, median of ${REPEATS}.`,
);
const reference = hasQemu ? qemuRate() : undefined;
console.log(
  hasQemu
    ? `qemu-riscv32, 1 thread: ${reference.toFixed(0)}`
    : 'For the comparison: sudo apt-get install qemu-user',
);
for (const each of CASES) {
  const rate = median(() => {
    const { executedInstructions, hostSeconds } = simulate(each);
    return executedInstructions / hostSeconds / 1e6;
  });
  console.log(
    `smp, cores=${each.cores}: ${rate.toFixed(1)}${hasQemu ? ` (1/${(reference / rate).toFixed(1)} of qemu)` : ''}`,
  );
}
