import { Project } from '@main/service/store/project';
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, startCli } from '../support/cli';
import { scratch } from '../support/guest';
import { findTool, skipReason } from '../support/tools';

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

it('leaves no project behind when the definition is refused', () => {
  const { path, args } = setUp('5..1');
  expect(cli(...args).status).toBe(2);
  expect(existsSync(path)).toBe(false);
});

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

it.skipIf(noSlurm)('runs on Slurm with the results of a local sweep', () => {
  const [local, remote] = [setUp('10..14'), setUp('10..14')];
  cli(...local.args);
  expect(
    cli(...remote.args, '--slurm', join(remote.folder, 'out')).json().experiments,
  ).toMatchObject([{ exported: 5 }]);
  // The folder must work from anywhere, under any name.
  const batch = join(remote.folder, `it's a "folder" $HOME 日本`);
  renameSync(join(remote.folder, 'out'), batch);
  const submit = (limit) =>
    execFileSync(
      resolve(wrapper),
      [
        'bash',
        '-c',
        '"$0" && while [ -n "$(squeue -h)" ]; do sleep 0.3; done',
        join(batch, 'submit.sh'),
      ],
      {
        encoding: 'utf8',
        env: {
          ...process.env,
          COREWRIGHT_NODE: process.execPath,
          COREWRIGHT_MAX_ARRAY_SIZE: limit,
        },
      },
    ).match(/Submitting \d+/g);
  const merge = () => cli('sweep', remote.path, '--merge', batch, '--json').json();

  expect(submit('2')).toEqual(['Submitting 2', 'Submitting 2', 'Submitting 1']);
  const [lost, damaged] = readdirSync(join(batch, 'results')).map((name) =>
    join(batch, 'results', name),
  );
  rmSync(lost);
  writeFileSync(damaged, '{"status": "ok"');
  expect(merge()).toMatchObject({ merged: 3, missing: 1, damaged: [damaged] });
  rmSync(damaged);
  expect(submit('')).toEqual(['Submitting 2']);
  expect(merge()).toMatchObject({ merged: 2, known: 3, missing: 0 });

  const bytes = readFileSync(remote.path);
  expect(merge()).toMatchObject({ merged: 0, known: 5 });
  expect(readFileSync(remote.path).equals(bytes)).toBe(true);
  const comparable = (path) => runsIn(path).map((run) => ({ ...run, hostSeconds: 0, created: 0 }));
  expect(comparable(remote.path)).toEqual(comparable(local.path));
});
