import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Project } from '@main/service/store/project';
import { cli, startCli } from '../../support/cli';
import { scratch } from '../../support/guest';
import { findTool, skipReason } from '../../support/tools';

const SOURCE = `#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  int n = atoi(argv[1]);
  if (n == 13) *(volatile int *)0 = 0;
  for (volatile int i = 0; i < WORK; i++) {}
  fprintf(fopen("out.txt", "w"), "%d", n);
  printf("%d\\n", n * n);
}`;

function setUp(values, work = 100) {
  const folder = scratch();
  const path = join(folder, 'p.corewright');
  writeFileSync(join(folder, 'square.c'), SOURCE);
  const define = (list) => [
    'sweep',
    path,
    '--system',
    'smp',
    '--set',
    'cores=1',
    '--program',
    join(folder, 'square.c'),
    '--cflags',
    `-DWORK=${work}`,
    '--axis',
    `arg:1=${list}`,
    '--seeds',
    '7',
    '--json',
  ];
  return { folder, path, define, args: define(values) };
}

function runsIn(path) {
  const project = new Project(path);
  const runs = project.runs.list().map(({ id }) => project.runs.detail(id));
  project.close();
  return runs;
}

const finishedIn = (path) =>
  existsSync(path) ? runsIn(path).filter(({ status }) => status === 'ok') : [];
const childrenOf = (pid) =>
  spawnSync('pgrep', ['-f', '-P', String(pid), 'worker.js'], { encoding: 'utf8' })
    .stdout.split('\n')
    .filter(Boolean)
    .map(Number);

it('gives 19 results and one failure, then runs only what is new', () => {
  const { folder, path, args, define } = setUp('1..20');
  const first = cli(...args);
  expect(first.status).toBe(1);
  expect(first.json().experiments).toMatchObject([
    { points: 20, reused: 0, succeeded: 19, failed: 1 },
  ]);
  expect(first.stderr).toMatch(/arg1=13, seed 7\): fault\n.*null pointer/);
  const before = runsIn(path);
  expect(cli(...define('1..22')).json().experiments).toMatchObject([
    { points: 22, reused: 20, toRun: 2 },
  ]);
  expect(runsIn(path).slice(0, 20)).toEqual(before);

  expect(cli('report', path, '--runs', 'Sweep', '-o', join(folder, 'runs.json')).status).toBe(0);
  const rows = JSON.parse(readFileSync(join(folder, 'runs.json'), 'utf8'));
  expect(rows[4]).toMatchObject({
    arg1: 5,
    status: 'ok',
    cycles: before[4].cycles,
    'l1d.misses': before[4].metrics['l1d.misses'],
  });
  expect(cli('report', path, '-o', join(folder, 'r.md')).status).toBe(0);
  expect(readFileSync(join(folder, 'r.md'), 'utf8')).toMatch(
    /1 point failed[^]*22 points: 21 succeeded, 1 failed/,
  );
});

describe('a refusal has status 2 and a plain reason, and leaves no project', () => {
  const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
  it.each([
    ['ends before it starts', ['--axis=l1d.ways=5..1']],
    [
      'at axes: it may have at most 16 entries, and has 17',
      many(16, (at) => `--axis=define:M${at}=1`),
    ],
    ['at systems: it may have at most 256 entries, and has 257', many(256, () => '--system=smp')],
    ['at most 4,096 characters, and has 5,002', [`--cflags=-D${'A'.repeat(5000)}`]],
    ['the quote " is never closed', ['--args="a']],
    ['"-fplugin=x" is not allowed', ['--cflags=-fplugin=x']],
    ['There is no knob "corse"', ['--axis=corse=1,2']],
    ['is not an earlier export', ['--slurm=test']],
  ])('%s', (reason, more) => {
    const { folder, args } = setUp('1');
    const { status, stderr } = cli(...args, ...more);
    expect(stderr).toMatch(/^corewright: .*\n$/);
    expect(stderr).toContain(reason);
    expect([status, readdirSync(folder)]).toEqual([2, ['square.c']]);
  });
});

it('lets several sweeps create one project at once, even if one is refused', async () => {
  const { folder, path, define } = setUp('1');
  // They define one experiment, each in its own way, and each must run its own points.
  const sweeps = ['1', '2', '5..1', '3,4'].map((list) => once(startCli(define(list)), 'exit'));
  expect((await Promise.all(sweeps)).map(([status]) => status)).toEqual([0, 0, 2, 0]);
  expect(
    runsIn(path)
      .map(({ stdout }) => Number(stdout))
      .sort((a, b) => a - b),
  ).toEqual([1, 4, 9, 16]);
  expect(readdirSync(folder).sort()).toEqual(['p.corewright', 'square.c']);
});

it('lets several commands open an old project at once, and add to it', async () => {
  const { path, args } = setUp('1');
  copyFileSync('test/fixtures/format-1/project.corewright', path);
  const names = ['A', 'B', 'C'];
  const sweeps = names.map((name) => once(startCli([...args, name, '--dry-run']), 'exit'));
  expect((await Promise.all(sweeps)).map(([status]) => status)).toEqual([0, 0, 0]);
  const project = new Project(path);
  expect(project.documents().map(({ name }) => name)).toEqual(expect.arrayContaining(names));
  project.close();
});

it.each([false, true])(
  'never replaces a project that appears meanwhile (old journal: %s)',
  (hasJournal) => {
    const { folder, path } = setUp('1');
    const other = join(folder, 'other');
    Project.create(other, (draft) => draft.setSetting('owner', 'first')).close();
    if (hasJournal) writeFileSync(`${path}-journal`, '');
    expect(() => Project.create(path, () => renameSync(other, path))).toThrow('exists already');
    const project = new Project(path);
    expect(project.setting('owner')).toBe('first');
    project.close();
  },
);

describe.skipIf(process.platform === 'win32')('nothing is lost', () => {
  it('when a worker is killed', async () => {
    const { path, args } = setUp('1..8', 2e6);
    const sweep = startCli(args);
    await expect
      .poll(() => finishedIn(path).length, { timeout: 60_000, interval: 20 })
      .toBeGreaterThan(0);
    process.kill(childrenOf(sweep.pid)[0], 'SIGKILL');
    expect(await once(sweep, 'exit')).toEqual([0, null]);
    expect(finishedIn(path).map(({ stdout }) => Number(stdout))).toEqual([
      1, 4, 9, 16, 25, 36, 49, 64,
    ]);
  });

  it('when the whole command is killed', async () => {
    const { path, args } = setUp('1..12', 2e6);
    const sweep = startCli([...args, '--jobs', '2']);
    await expect
      .poll(() => finishedIn(path).length, { timeout: 60_000, interval: 20 })
      .toBeGreaterThan(1);
    sweep.kill('SIGKILL');
    await once(sweep, 'exit');
    const survivors = finishedIn(path);
    expect(survivors.length).toBeLessThan(12);
    expect(cli('sweep', path, '--json').json().experiments).toMatchObject([
      { reused: survivors.length, succeeded: 12 },
    ]);
    expect(runsIn(path)).toHaveLength(12);
    expect(runsIn(path)).toEqual(expect.arrayContaining(survivors));
  });
});

// The wrapper runs a command against a throwaway one-node cluster.
const wrapper = process.env.COREWRIGHT_WITH_SLURM;
const noSlurm = skipReason(
  findTool('sbatch') && wrapper,
  'Slurm',
  'sudo apt-get install slurmctld slurmd slurm-client munge, and set COREWRIGHT_WITH_SLURM (see docs/development.md)',
);

it.skipIf(process.platform === 'win32')('keeps arrays within max_array_tasks', () => {
  const { folder, args } = setUp('1..5');
  cli(...args, '--slurm', join(folder, 'out'));
  const tool = (name, text) =>
    writeFileSync(join(folder, name), `#!/bin/sh\n${text}`, { mode: 0o755 });
  tool(
    'scontrol',
    'echo "MaxArraySize = 1001"; echo "SchedulerParameters = defer,max_array_tasks=3,x=1"',
  );
  tool('sbatch', 'echo "$@"');
  const env = { PATH: `${folder}:${process.env.PATH}` };
  const output = execFileSync(join(folder, 'out', 'submit.sh'), { encoding: 'utf8', env });
  expect(output.match(/--array=\S+/g)).toEqual(['--array=0-2', '--array=0-1']);
});

it.skipIf(noSlurm)('runs on Slurm with the results of a local sweep', () => {
  const [local, remote] = [setUp('10..14'), setUp('10..14')];
  cli(...local.args);
  expect(
    cli(...remote.args, '--slurm', join(remote.folder, 'out')).json().experiments,
  ).toMatchObject([{ exported: 5 }]);
  // The folder must work from anywhere, under any name, and after a copy that changes line ends.
  let batch = join(remote.folder, `it's a "folder" 100%a%j $HOME 日本`);
  renameSync(join(remote.folder, 'out'), batch);
  for (const name of ['submit.sh', 'job.sh', 'simulator/runner.js']) {
    const path = join(batch, name);
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('\n', '\r\n'));
  }
  // The tasks wait at a gate, so the second submit.sh finds those of the first running or pending.
  const [gate, node] = ['gate', 'node'].map((name) => join(remote.folder, name));
  writeFileSync(
    node,
    `#!/bin/sh\nuntil [ -e '${gate}' ]; do sleep 0.1; done; exec '${process.execPath}' "$@"`,
    { mode: 0o755 },
  );
  const SCRIPT = `set -e; rm -f "$1"; "$0"; sed -i 's/\\r*$/\\r/' "\${0%/*}"/lists/*/a???; "$0"
    touch "$1"; while [ -n "$(squeue -h)" ]; do sleep 0.3; done`;
  const submit = (limit) =>
    execFileSync(resolve(wrapper), ['bash', '-c', SCRIPT, join(batch, 'submit.sh'), gate], {
      encoding: 'utf8',
      env: { ...process.env, COREWRIGHT_NODE: node, COREWRIGHT_MAX_ARRAY_SIZE: limit },
    }).match(/Submitting \d+|already: \d+/g);
  const merge = () => cli('sweep', remote.path, '--merge', batch, '--json').json();

  expect(submit('2')).toEqual(['Submitting 2', 'Submitting 2', 'Submitting 1', 'already: 5']);
  expect(readdirSync(join(batch, 'logs'))).toHaveLength(5);
  renameSync(batch, (batch = join(remote.folder, 'back\\slash %a')));
  const [lost, damaged] = readdirSync(join(batch, 'results')).map((name) =>
    join(batch, 'results', name),
  );
  rmSync(lost);
  writeFileSync(damaged, '{"status": "ok"');
  expect(merge()).toMatchObject({ merged: 3, missing: 1, damaged: [damaged] });
  rmSync(damaged);
  expect(submit('')).toEqual(['Submitting 2', 'already: 2']);
  expect(merge()).toMatchObject({ merged: 2, known: 3, missing: 0 });

  const bytes = readFileSync(remote.path);
  expect(merge()).toMatchObject({ merged: 0, known: 5 });
  expect(readFileSync(remote.path).equals(bytes)).toBe(true);
  const comparable = (path) => runsIn(path).map((run) => ({ ...run, hostSeconds: 0, created: 0 }));
  expect(comparable(remote.path)).toEqual(comparable(local.path));
});
