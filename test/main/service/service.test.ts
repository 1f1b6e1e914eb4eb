import Database from 'better-sqlite3';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { makeProgram } from '@core/common/program';
import { serve } from '@main/serve/server';
import { cli } from '../../support/cli';
import { scratch, smp } from '../../support/guest';
import { openWorkbench } from '../../support/workbench';

async function withDocuments(source, more) {
  const session = openWorkbench();
  const blob = await session.call('blob.put', { base64: btoa('41') });
  const body = makeProgram([{ name: 'a.c', text: source }], {
    inputs: [{ name: 'in', blob, size: 2 }],
    ...more,
  });
  await session.call('document.create', {
    id: 's',
    kind: 'system',
    name: "it's; DROP TABLE runs",
    body: smp({ cores: 1 }),
  });
  await session.call('document.create', { id: 'p', kind: 'program', name: 'p', body });
  return session;
}

const COPY =
  '#include <stdio.h>\nint main(void) { int n; fscanf(fopen("in", "r"), "%d", &n); fprintf(fopen("out", "w"), "%d", n + 1); }';

describe('a run', () => {
  it('keeps its own snapshot when the documents and other runs are gone', async () => {
    const { call, run } = await withDocuments(COPY, { arguments: 'x' });
    const [first, second] = [await run(), await run()];
    await call('document.remove', { id: 's' });
    await call('document.remove', { id: 'p' });
    await call('run.remove', { ids: [first.id] });
    expect(await call('run.get', { id: second.id })).toEqual(second);
    expect(second.snapshot).toMatchObject({
      seed: 2,
      simulator: expect.any(String),
      program: { arguments: 'x' },
      system: { name: "it's; DROP TABLE runs" },
    });
    expect(atob(await call('blob.get', { hash: second.files[0].blob }))).toBe('42');
    expect(await call('run.repeat', { id: second.id })).toEqual([]);
  });

  it('is found out when its stored result is not what the snapshot gives', async () => {
    const { bench, call, run } = await withDocuments(COPY);
    const { id } = await run();
    new Database(bench.project.path).exec('UPDATE runs SET cycles = cycles + 1').close();
    expect(await call('run.repeat', { id })).toEqual(['cycles']);
  });

  it('shows the compiler’s message when its program does not build', async () => {
    const { run } = await withDocuments('int main(void) { return nothing; }');
    expect(await run()).toMatchObject({
      status: 'error',
      message: expect.stringContaining("a.c:1:25: error: use of undeclared identifier 'nothing'"),
    });
  });

  it('is not averaged with another of different settings in a chart of all runs', async () => {
    const { call, run } = await withDocuments(COPY);
    await run();
    await run();
    await call('document.update', {
      id: 's',
      name: 'other',
      body: smp({ cores: 1, 'memory.latency': 300 }),
    });
    await run();
    const marksWith = async (x) => {
      await call('document.create', { id: `c${x}`, kind: 'chart', name: 'c', body: { x } });
      return (await call('chart.draw', { id: `c${x}` })).figure.panels[0].marks;
    };
    expect(await marksWith([])).toMatchObject([{ gap: 'mixed' }]);
    expect(await marksWith(['memory.latency'])).toMatchObject([{ count: 1 }, { count: 1 }]);
  });
});

it('puts the linker’s errors on the line that has the symbol', async () => {
  const text =
    '#include <stdio.h>\nint gone(void);\nint main(void) {\n  puts("a");\n  puts("b");\n  puts("c");\n  return gone() + 1;\n}\n';
  const diagnostics = await openWorkbench().call('program.check', {
    files: [{ name: 'a.c', text }],
    flags: '-O2',
  });
  expect(diagnostics).toEqual([
    { severity: 'error', message: 'undefined symbol: gone', file: 'a.c', line: 7, column: 10 },
  ]);
});

describe('a project', () => {
  it.each([
    ['is not a Corewright project', (path) => writeFileSync(path, 'hello')],
    ['newer Corewright', (path) => new Database(path).exec('PRAGMA user_version = 99').close()],
    ['damaged', (path) => truncateSync(path, 9000)],
  ])('that %s is refused and left as it is', async (reason, spoil) => {
    const { home, bench, call } = await withDocuments(COPY);
    const path = join(home, 'other.corewright');
    copyFileSync(bench.project.path, path);
    spoil(path);
    const bytes = readFileSync(path);
    await expect(call('project.open', { path })).rejects.toThrow(reason);
    expect(readFileSync(path).equals(bytes)).toBe(true);
    expect((await call('session.get')).project.documents).toHaveLength(2);
  });

  it('is not saved over another without consent', async () => {
    const { bench, call } = openWorkbench();
    const { path } = bench.project;
    await call('project.create');
    await expect(call('project.saveAs', { path, replace: false })).rejects.toThrow(
      'exists already',
    );
    await expect(
      call('project.saveAs', { path: path.replace('.corewright', ''), replace: true }),
    ).rejects.toThrow('exists already');
  });

  it('shows what the command line does to it while it is open', async () => {
    const { bench, call } = await withDocuments(COPY);
    const events = [];
    bench.subscribe((event) => events.push(event));
    expect(
      cli('sweep', bench.project.path, '--system', 'smp', '--program', 'p', '--axis', 'cores=1,2')
        .status,
    ).toBe(0);
    await expect
      .poll(() => events.find(({ type }) => type === 'outside')?.documents.length, {
        timeout: 20_000,
      })
      .toBe(3);
    expect(await call('run.list')).toHaveLength(2);
  });
});

describe('serve', () => {
  it('answers only its own page, with this start’s token', async () => {
    const { bench } = openWorkbench();
    const [server, other] = [await serve(bench, 0), await serve(bench, 0)];
    onTestFinished(() => [server, other].forEach((each) => each.close()));
    const { hostname, port, origin } = new URL(server.url);
    const tokenOf = ({ url }) => ({ authorization: `Bearer ${url.split('=')[1]}` });
    const statusOf = async (path, headers) => {
      const [response] = await once(
        request({ hostname, port, path, method: 'POST', headers }).end('{}'),
        'response',
      );
      return response.resume().statusCode;
    };
    expect(hostname).toBe('127.0.0.1');
    expect(await statusOf('/api/run.list', { ...tokenOf(server), origin })).toBe(200);
    expect(await statusOf('/api/run.list', {})).toBe(401);
    expect(await statusOf('/api/events', tokenOf(other))).toBe(401);
    expect(
      await statusOf('/api/run.list', { ...tokenOf(server), origin: 'http://example.invalid' }),
    ).toBe(403);
    expect(await statusOf('/api/run.list', { ...tokenOf(server), host: 'example.invalid' })).toBe(
      403,
    );
    expect(await statusOf('/assets/..%2f..%2fmain%2fcli.js', {})).toBe(404);
  });

  it.skipIf(process.platform !== 'linux').each([
    ['There is no display.', { DISPLAY: '', WAYLAND_DISPLAY: '' }],
    // Nothing listens on port 1 of this machine.
    [
      'binary could not be downloaded',
      {
        DISPLAY: ':99',
        ELECTRON_OVERRIDE_DIST_PATH: 'nowhere',
        ELECTRON_MIRROR: 'http://127.0.0.1:1/',
      },
    ],
  ])('is what npm start falls back to: %s', async (reason, env) => {
    const start = spawn(process.execPath, ['scripts/start.js'], {
      env: { ...process.env, ...env, COREWRIGHT_HOME: scratch() },
    });
    const [[warning], [banner]] = await Promise.all([
      once(start.stderr, 'data'),
      once(start.stdout, 'data'),
    ]);
    const page = await fetch(/http\S+/.exec(banner)[0]);
    start.kill();
    await once(start, 'exit');
    expect(String(warning)).toContain(reason);
    expect(await page.text()).toContain('<title>Corewright</title>');
    expect(page.headers.get('content-security-policy')).toContain("default-src 'none'");
  });
});
