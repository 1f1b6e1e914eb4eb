// `npm run bench:scale`: time and memory at a usual size of system, run and project, and at ten times that.
// Words after the command choose the rows whose names contain one of them.
const { spawnSync } = require('node:child_process');
const { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');

const ROOT = join(__dirname, '../..');
/** Ten times the work may cost this many times as much. */
const PROPORTIONATE = 15;
const REPORT_USAGE = `process.on('exit', () =>
  require('node:fs').writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));`;

const folder = mkdtempSync(join(tmpdir(), 'corewright-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const write = (name, text) => writeFileSync(join(folder, name), text);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** The seconds that a command takes, and the peak memory of its own process, without its children's. */
function measure(command) {
  const args = ['-r', './usage.js', join(ROOT, 'out/main/cli.js'), ...command.split(' ')];
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`corewright ${command} ended with ${status}:\n${stderr}`);
  const { maxRSS } = JSON.parse(readFileSync(join(folder, 'usage.json'), 'utf8'));
  return { seconds, mebibytes: maxRSS / 1024 };
}

/** Each core is a component of its own, with three caches. */
function drawnSystem(cores) {
  const wire = (from, to) => ({ from, to: `${to}.upper` });
  const system = {
    format: 'corewright-system',
    version: 1,
    components: [
      ...times(cores, (n) => [
        { id: `core${n}`, type: 'core' },
        ...['i', 'd', 'u'].map((kind) => ({ id: `${kind}${n}`, type: 'cache' })),
      ]).flat(),
      ...['bus', 'memory'].map((type) => ({ id: type, type })),
    ],
    wires: [
      ...times(cores, (n) => [
        wire(`core${n}.fetch`, `i${n}`),
        wire(`core${n}.data`, `d${n}`),
        ...['i', 'd'].map((kind) => wire(`${kind}${n}.lower`, `u${n}`)),
        wire(`u${n}.lower`, 'bus'),
      ]).flat(),
      wire('bus.lower', 'memory'),
    ],
  };
  write('drawn.json', JSON.stringify(system));
  return `run mix.elf --system drawn.json -- ${cores} 4`;
}

function manySources(count) {
  const names = times(count, (n) => `part${n}.c`);
  names.forEach((name, n) => write(name, `int ${n === 0 ? 'main' : `f${n}`}(void) { return 0; }`));
  return `build ${names.join(' ')} -o parts.elf`;
}

const stress = (what) => (count) => `run scale.elf --system smp -- ${what} ${count}`;
const swept = new Set();
const sweep = (runs) =>
  `sweep ${runs}.corewright --system smp --program scale.elf --axis memory.latency=1..${runs / 10} --seeds 1..10`;

/** A command on a project that holds so many runs. */
const onProject = (command) => (runs) => {
  if (!swept.has(runs)) measure(sweep(runs));
  swept.add(runs);
  return command.replace('PROJECT', `${runs}.corewright`);
};

/** A name, the usual size, and the command for a size. Each core or PE has the same work at any size. */
const ROWS = [
  ['System: cores', 6, (n) => `run mix.elf --system smp --set cores=${n} -- ${n} 10`],
  ['System: cores drawn one by one', 6, drawnSystem],
  [
    'System: PEs',
    24,
    (n) =>
      `run halo.elf --system clusters --set clusters=${n > 24 ? 16 : 2} --set pesPerCluster=${n > 24 ? 15 : 12} -- 64 8 40`,
  ],
  ['Run: rounds of the mix', 10, (n) => `run mix.elf --system smp -- 4 ${n}`],
  ['Run: MiB touched', 40, stress('touch')],
  ['Run: lines printed', 100_000, stress('print')],
  ['Run: mappings', 20_000, stress('map')],
  ['Run: threads', 100, stress('threads')],
  ['Run: files written', 400, stress('files')],
  ['Project: sources built', 25, manySources],
  ['Project: runs swept', 1000, (runs) => swept.add(runs) && sweep(runs)],
  ['Project: runs found again', 1000, onProject('sweep PROJECT')],
  ['Project: runs in a report', 1000, onProject('report PROJECT -o report.html')],
  ['Project: runs exported', 1000, onProject('report PROJECT --runs -o runs.csv')],
];

write('usage.js', REPORT_USAGE);
for (const name of ['mix.c', 'scale.c']) copyFileSync(join(__dirname, name), join(folder, name));
for (const name of ['halo.c', 'pe-common.h'])
  copyFileSync(join(ROOT, 'resources/workloads', name), join(folder, name));
for (const name of ['mix', 'scale', 'halo']) measure(`build ${name}.c -o ${name}.elf`);

const idle = measure('run scale.elf --system smp');
console.log(
  `${cpus()[0].model}. An empty run takes ${idle.seconds.toFixed(2)} s and ${idle.mebibytes.toFixed(0)} MiB.\n`,
);
console.log('| What grows | From | Seconds | At ten times | MiB | At ten times |');
console.log('| --- | --- | --- | --- | --- | --- |');
const wanted = process.argv.slice(2);
for (const [name, usual, command] of ROWS) {
  if (wanted.length > 0 && !wanted.some((word) => name.includes(word))) continue;
  const [small, large] = [usual, 10 * usual].map((size) => measure(command(size)));
  const cells = [
    ...[name, usual.toLocaleString('en')],
    ...[small, large].map(({ seconds }) => seconds.toFixed(2)),
    ...[small, large].map(({ mebibytes }) => mebibytes.toFixed(0)),
  ];
  console.log(`| ${cells.join(' | ')} |`);
  if (['seconds', 'mebibytes'].some((key) => large[key] > PROPORTIONATE * small[key])) {
    console.error(`${name} grows out of proportion.`);
    process.exitCode = 1;
  }
}
