import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { exportBatch, mergeBatch } from '@main/service/batch/batch';
import { readBlob } from '@main/service/batch/read-blob';
import { hashOf } from '@main/service/host/host-files';
import { Project } from '@main/service/store/project';
import { Toolchain } from '@main/service/toolchain/toolchain';
import { scratch } from '../../support/guest';
import { simulate } from '../../support/simulation';

vi.mock('@core/machine/system/simulation', async (original) => ({
  ...(await original()),
  SIMULATOR_VERSION: '1000',
}));

describe('a folder that simulator 2 exported', () => {
  // Its program exits with the length of its first argument, and was given: C:\data\in.txt a\ b \"
  function open() {
    const folder = scratch();
    cpSync('test/fixtures/format-1/slurm', folder, { recursive: true });
    const project = new Project(join(folder, 'lab.corewright'));
    onTestFinished(() => project.close());
    const files = readdirSync(join(folder, 'results'));
    const read = (kind, file) => JSON.parse(readFileSync(join(folder, kind, file), 'utf8'));
    const { id } = project.documents().find(({ kind }) => kind === 'experiment');
    return { folder, project, files, read, experiment: id };
  }

  it('merges under a later simulator, with its figures', () => {
    const { folder, project, read } = open();
    expect(mergeBatch(project, folder)).toMatchObject({ merged: [1, 2], damaged: [] });
    for (const { id, hash, simulator } of project.runs.origins([1, 2])) {
      const { cycles, metrics } = read('results', `${hash}.json`);
      expect(project.runs.detail(id)).toMatchObject({ cycles, metrics });
      expect(simulator).toBe('2');
    }
  });

  it('has runs that repeat with the arguments that they really had', async () => {
    const { folder, project } = open();
    mergeBatch(project, folder);
    const input = await project.runs.input(1, new Toolchain());
    expect(input.args).toEqual(['C:datain.txt', 'a b', '"']);
    expect([simulate(input).exitCode, project.runs.detail(1).exitCode]).toEqual([12, 12]);
  });

  it('takes a new export, whose simulator is not given the old points', async () => {
    const { folder, project, files, read, experiment } = open();
    rmSync(join(folder, 'results', files[0]));
    await exportBatch(project, new Toolchain(), experiment, folder);
    const points = readdirSync(join(folder, 'points'));
    expect(points).not.toContain(files[0]);
    expect(
      points.filter((file) => file !== files[1]).map((file) => read('points', file)),
    ).toMatchObject(Array(2).fill({ simulator: '1000', args: ['C:\\data\\in.txt', 'a b', '"'] }));
    expect(mergeBatch(project, folder)).toMatchObject({ merged: [expect.anything()], missing: 2 });

    writeFileSync(
      join(folder, 'points', 'old.json'),
      JSON.stringify({ ...read('points', files[1]), simulator: '1' }),
    );
    const runner = spawnSync(process.execPath, ['simulator/runner.js', 'old'], { cwd: folder });
    expect([runner.status, String(runner.stderr)]).toEqual([
      2,
      expect.stringContaining('another version'),
    ]);
  });
});

it('undoes changed line ends in an input, and refuses any other change', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'blobs'));
  const copied = (original, found) => {
    writeFileSync(join(folder, 'blobs', hashOf(original)), found);
    return String(readBlob(folder, hashOf(original)));
  };
  expect(copied('1\n2\n', '1\r\n2\r\n')).toBe('1\n2\n');
  expect(copied('1\r\n2\r\n', '1\n2\n')).toBe('1\r\n2\r\n');
  expect(() => copied('1\n2\n', '1\n3\n')).toThrow('is damaged');
});
