import Database from 'better-sqlite3';
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { makeProgram } from '@core/common/program';
import { userFolders } from '@main/service/host/locations';
import { Project } from '@main/service/store/project';
import { Workbench } from '@main/service/workbench';
import { spawnChildProcess } from '@main/service/workers/worker-pool';
import { cli, startCli } from '../../support/cli';
import { lacksDisks, smallDisk } from '../../support/disks';
import { scratch } from '../../support/guest';
import { openWorkbench } from '../../support/workbench';

const FIXTURE = 'test/fixtures/format-2/project.corewright';
const BIN = resolve('bin/corewright.js');
const SWEEP = ['--system', 'smp', '--program', 'countdown', '--axis', 'cores=1,2'];

function projectIn(folder, name = 'p') {
  const path = join(folder, `${name}.corewright`);
  fs.writeFileSync(path, fs.readFileSync(FIXTURE));
  return path;
}

const isUntouched = (path) => fs.readFileSync(path).equals(fs.readFileSync(FIXTURE));
const source = (text) => makeProgram([{ name: 'a.c', text }]);

function query(path, sql) {
  const database = new Database(path);
  try {
    const statement = database.prepare(sql);
    return statement.reader ? statement.pluck().all() : statement.run();
  } finally {
    database.close();
  }
}

function expectRefusal({ status, stderr }, reason) {
  expect(stderr).toMatch(reason);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
}

async function opened(path) {
  const session = openWorkbench();
  const told = [];
  session.bench.subscribe(({ message }) => message && told.push(message));
  await session.call('project.open', { path });
  return { ...session, told };
}

/** Another Corewright, in a process of its own. */
async function served(path) {
  const child = startCli(['serve', path], { COREWRIGHT_HOME: scratch() });
  const ended = once(child, 'exit');
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(kill);
  const [, origin, token] = /(http\S+)#token=(\S+)/.exec((await once(child.stdout, 'data'))[0]);
  const call = (method, body) =>
    fetch(`${origin}api/${method}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    }).then(
      (response) => response.json(),
      () => undefined,
    );
  return { call, kill, pid: child.pid };
}

describe.skipIf(lacksDisks())('on a disk that is', () => {
  function disk() {
    const made = smallDisk();
    onTestFinished(made.remove);
    return { ...made, path: projectIn(made.folder) };
  }

  it('full, an edit is refused whole, and goes in once there is room', async () => {
    const { path, fill, empty } = disk();
    const { call } = await opened(path);
    const edit = { id: 'source', name: 'long', body: source('/**/'.repeat(50_000)) };
    // With no room for the journal, then with room for it and a part of the edit.
    for (const free of [0, 100_000]) {
      fill(free);
      await expect(call('document.update', edit)).rejects.toThrow('the disk is full');
      expect(isUntouched(path)).toBe(true);
      empty();
    }
    await call('document.update', edit);
    expect(query(path, "SELECT name FROM documents WHERE id = 'source'")).toEqual(['long']);
  });

  it('full, a result that cannot be stored pauses the queue, and is not forgotten', async () => {
    const { path, fill, empty } = disk();
    const { bench, call, told } = await opened(path);
    const start = { system: 'system', program: 'source', seed: 0, maxCycles: 1e6 };
    const { id } = await call('run.start', start);
    fill();
    await bench.queue.drained();
    expect(told).toEqual(['The project could not be saved: the disk is full.']);
    empty();
    await call('queue.pause', { paused: false });
    await bench.queue.drained();
    expect(await call('run.get', { id })).toMatchObject({ stdout: '42\n' });
  });

  it('full, Save As and an export leave the file that they were to replace', async () => {
    const { folder, path, fill } = disk();
    const report = join(folder, 'report.html');
    fs.writeFileSync(report, 'the old report');
    const { bench, call } = await opened(projectIn(scratch()));
    const before = bench.project.path;
    fill(8192);
    await expect(call('project.saveAs', { path, replace: true })).rejects.toThrow(
      `Cannot write ${path}: the disk is full.`,
    );
    expectRefusal(cli('report', path, '-o', report), /report.html: the disk is full/);
    expect(bench.project.path).toBe(before);
    expect(isUntouched(path)).toBe(true);
    expect(fs.readFileSync(report, 'utf8')).toBe('the old report');
    expect(fs.readdirSync(folder).sort()).toEqual(['filler', 'p.corewright', 'report.html']);
  });

  it.each([
    ['full', (made) => made.fill(), /the disk is full/],
    ['read-only', (made) => made.protect(), /is read-only/],
  ])('%s, the command line says so, and can still read', (_, spoil, reason) => {
    const made = disk();
    spoil(made);
    const inside = (name) => join(made.folder, name);
    const files = fs.readdirSync(made.folder);
    expectRefusal(cli('sweep', made.path, ...SWEEP), reason);
    expectRefusal(cli('study', 'scaling', '--project', inside('new.corewright')), reason);
    expectRefusal(cli('report', made.path, '--runs', '-o', inside('runs.csv')), reason);
    expect(cli('report', made.path, '-o', join(scratch(), 'report.md')).status).toBe(0);
    expect(isUntouched(made.path)).toBe(true);
    expect(fs.readdirSync(made.folder)).toEqual(files);
  });

  it('read-only, the window is told at once, and Save As takes the project away', async () => {
    const { path, protect } = disk();
    protect();
    const { home, call, told } = await opened(path);
    expect(told).toEqual([`${path} is read-only. To keep changes, use Save As.`]);
    const edit = { id: 'source', name: 'edited', body: source('') };
    await expect(call('document.update', edit)).rejects.toThrow('is read-only');
    await call('project.saveAs', { path: join(home, 'copy'), replace: false });
    await call('document.update', edit);
    expect(await call('run.get', { id: 1 })).toMatchObject({ stdout: 'done\n' });
  });

  it('read-only and the user’s home, programs still build and the workbench starts', async () => {
    const { folder, protect } = disk();
    protect();
    const bench = new Workbench(userFolders(folder), spawnChildProcess);
    onTestFinished(() => {
      bench.close();
      fs.rmSync(dirname(bench.project.path), { recursive: true });
    });
    const told = [];
    bench.subscribe(({ message }) => message && told.push(message));
    await bench.call('session.get', {});
    expect(told).toEqual([expect.stringContaining('among the temporary files')]);

    spawnSync(process.execPath, ['out/main/prebuild.js']);
    const run = [BIN, 'run', 'resources/workloads/matmul.c', '--system', 'smp', '--', '8'];
    const env = { ...process.env, COREWRIGHT_CACHE: join(folder, 'cache') };
    expect(String(spawnSync(process.execPath, run, { env }).stdout)).toContain('is correct');
  });
});

describe.skipIf(process.platform !== 'linux')('the command line', () => {
  it('tells of output that it could not print', () => {
    const full = fs.openSync('/dev/full', 'w');
    onTestFinished(() => fs.closeSync(full));
    const options = { stdio: ['ignore', full, 'pipe'], encoding: 'utf8' };
    expectRefusal(spawnSync(process.execPath, [BIN, 'systems'], options), /the disk is full/);
  });

  it('heeds the permissions of a folder and of a file', () => {
    // Root would pass over them.
    const asUser = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : ['env'];
    const run = (...args) =>
      spawnSync(asUser[0], [...asUser.slice(1), process.execPath, BIN, ...args], {
        encoding: 'utf8',
      });
    const folder = scratch();
    const path = projectIn(folder);
    const report = join(folder, 'report.md');
    fs.writeFileSync(report, 'final', { mode: 0o444 });
    expectRefusal(run('report', path, '-o', report), /permission is denied/);
    fs.chmodSync(folder, 0o555);
    const sweep = run('sweep', path, ...SWEEP);
    fs.chmodSync(folder, 0o755);
    expectRefusal(sweep, /its file or folder is read-only/);
    expect(fs.readFileSync(report, 'utf8')).toBe('final');
    expect(isUntouched(path)).toBe(true);
  });
});

describe('a project that is open twice', () => {
  it('keeps both versions of a document that both have changed', async () => {
    const path = projectIn(scratch());
    const other = await served(path);
    const { bench, call, told } = await opened(path);
    expect(told).toEqual([expect.stringContaining(`another Corewright (process ${other.pid})`)]);
    const { id, ...base } = bench.project.findDocument('source');
    const edit = (text, from = base) => ({ id, name: 'next', body: source(text), base: from });
    const texts = () =>
      bench.project
        .documents()
        .filter(({ name }) => name.startsWith('next'))
        .map(({ name, body }) => [name, body.files[0].text]);

    expect(await other.call('document.update', edit('theirs'))).toEqual({});
    expect((await call('document.update', edit('mine'))).message).toContain('also changed');
    const mine = { ...base, body: source('mine') };
    expect(await call('document.update', edit('mine again', mine))).toBeUndefined();
    expect(texts()).toEqual([
      ['next', 'mine again'],
      ['next (changed elsewhere)', 'theirs'],
    ]);

    await other.call('document.remove', { id });
    expect((await call('document.update', edit('kept'))).message).toContain('put back');
    expect(texts()).toContainEqual(['next', 'kept']);
  });

  it('tells the command line and the window of each other', async () => {
    const path = projectIn(scratch());
    const { told } = await opened(path);
    expect(cli('sweep', path, ...SWEEP)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`also open in another Corewright (process ${process.pid})`),
    });
    await expect
      .poll(() => told, { timeout: 20_000 })
      .toEqual([expect.stringContaining('a command is changing this project')]);
  });

  it('stores each run once when two commands work through the same sweep', async () => {
    const path = projectIn(scratch());
    const [before] = query(path, 'SELECT count(*) FROM runs');
    const sweeps = [0, 1].map(() => startCli(['sweep', path, ...SWEEP, '--seeds', '1..10']));
    const endings = await Promise.all(sweeps.map((child) => once(child, 'exit')));
    expect(endings.map(([status]) => status)).toEqual([0, 0]);
    for (const table of ['runs', 'results'])
      expect(query(path, `SELECT count(*) FROM ${table}`)).toEqual([before + 20]);
  });

  it('is not replaced by Save As until the other has gone', async () => {
    const path = projectIn(scratch());
    const other = await served(path);
    const { call } = openWorkbench();
    await expect(call('project.saveAs', { path, replace: true })).rejects.toThrow('is open in');
    expect(isUntouched(path)).toBe(true);
    await other.kill();
    expect(await call('project.saveAs', { path, replace: true })).toMatchObject({ documents: [] });
  });

  it('can be saved again after its file was deleted under it', async () => {
    const path = projectIn(scratch());
    const { call, told } = await opened(path);
    fs.rmSync(path);
    await expect(call('document.remove', { id: 'chart' })).rejects.toThrow('or deleted');
    await expect.poll(() => told, { timeout: 20_000 }).toHaveLength(1);
    await call('project.saveAs', { path, replace: false });
    expect(query(path, 'SELECT count(*) FROM documents')).toEqual([6]);
  });
});

describe('a kill', () => {
  /** Kills a server at the moment when `midway` holds, trying again if the save got through first. */
  async function killDuring(prepare, request, midway) {
    for (let attempt = 0; attempt < 5; attempt++) {
      const server = await served(prepare());
      let answered = false;
      void server.call(...request).then(() => (answered = true));
      while (!answered && !midway()) await setImmediate();
      await server.kill();
      if (midway()) return;
    }
    throw new Error('No kill fell within the save.');
  }

  async function halfSaved() {
    const folder = scratch();
    const path = projectIn(folder);
    await killDuring(
      () => projectIn(folder),
      ['blob.put', { base64: randomBytes(30 << 20).toString('base64') }],
      () => fs.statSync(path).size > 1 << 20 && fs.existsSync(`${path}-journal`),
    );
    return path;
  }

  it('during a save is undone, and told of once', async () => {
    const path = await halfSaved();
    const report = () => cli('report', path, '-o', join(scratch(), 'report.md'));
    expect(report()).toMatchObject({ status: 0, stderr: expect.stringContaining('cut short') });
    expect(isUntouched(path)).toBe(true);
    expect(report()).toMatchObject({ status: 0, stderr: expect.not.stringContaining('cut short') });
  });

  it('leaves no journal that could ruin a project saved under the same name', async () => {
    const path = await halfSaved();
    const { call } = openWorkbench();
    await call('document.create', { id: 'a', kind: 'program', name: 'new', body: source('') });
    await call('project.saveAs', { path, replace: true });
    expect(query(path, 'SELECT name FROM documents')).toEqual(['new']);
    expect(query(path, 'PRAGMA integrity_check')).toEqual(['ok']);
  });

  it('during Save As leaves the old file, and the next Save As clears up', async () => {
    const [large, folder] = [projectIn(scratch()), scratch()];
    const project = new Project(large);
    project.blobs.put(randomBytes(60 << 20));
    project.close();
    const path = projectIn(folder);
    await killDuring(
      () => projectIn(folder) && large,
      ['project.saveAs', { path, replace: true }],
      () => fs.readdirSync(folder).length > 1,
    );
    expect(isUntouched(path)).toBe(true);
    await openWorkbench().call('project.saveAs', { path, replace: true });
    expect(fs.readdirSync(folder)).toEqual(['p.corewright']);
  });
});

describe('a file is refused, and left as it is,', () => {
  const overwrite = (at, bytes) => (path) =>
    fs.writeFileSync(path, fs.readFileSync(path).fill(Buffer.from(bytes), at, at + bytes.length));
  const run = (sql) => (path) => query(path, sql);

  it.each([
    ['is text', (path) => fs.writeFileSync(path, 'hello'), /not a Corewright project/],
    ['is empty', (path) => fs.truncateSync(path), /not a Corewright project/],
    ['is another database', run('PRAGMA application_id = 7'), /not a Corewright project/],
    ['is from a newer version', run('PRAGMA user_version = 99'), /newer Corewright/],
    ['has no format', run('PRAGMA user_version = 0'), /damaged/],
    ['is cut short', (path) => fs.truncateSync(path, 9000), /damaged/],
    ['has a spoilt page', overwrite(8192, Array(4096).fill(0xff)), /damaged/],
    ['lacks a table', run('DROP TABLE points'), /damaged/],
    ['has a spoilt document', run("UPDATE documents SET body = '{\"a'"), /damaged/],
  ])('if it %s', async (_, spoil, reason) => {
    const { home, bench, call } = openWorkbench();
    const path = projectIn(scratch());
    spoil(path);
    const bytes = fs.readFileSync(path);
    await expect(call('project.open', { path })).rejects.toThrow(reason);
    expect(bench.project.path).toContain(home);
    expectRefusal(cli('sweep', path, ...SWEEP), reason);
    expect(fs.readFileSync(path).equals(bytes)).toBe(true);
    expect(fs.readdirSync(dirname(path))).toHaveLength(1);
  });

  it.each([
    ['a result', "UPDATE results SET metrics = '{'"],
    ['a snapshot', "UPDATE blobs SET bytes = CAST('{}' AS BLOB)"],
  ])('when %s in it turns out to be spoilt', (_, sql) => {
    const path = projectIn(scratch());
    query(path, sql);
    expectRefusal(cli('report', path, '--runs', '-o', join(scratch(), 'runs.csv')), /damaged/);
  });
});
