import Database from 'better-sqlite3';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { PROJECT_FORMAT } from '@main/service/store/database';
import { cli } from '../../support/cli';
import { lacksDisks, smallDisk } from '../../support/disks';
import { scratch } from '../../support/guest';
import { openReports } from '../../support/reports';
import { openWorkbench } from '../../support/workbench';

// These files stand for what users have stored. They are never written again.
const FOLDER = 'test/fixtures/format-1';

it('has a project of every format', () => {
  for (let format = 1; format <= PROJECT_FORMAT; format++) {
    const path = `test/fixtures/format-${format}/project.corewright`;
    expect(existsSync(path) && readFileSync(path).readUInt32BE(60), path).toBe(format);
  }
});

describe.each([1, 2])('a project of format %i', (format) => {
  const fixture = `test/fixtures/format-${format}/project.corewright`;

  it('opens whole', async () => {
    const { home, call, run } = openWorkbench();
    const path = join(home, 'old.corewright');
    copyFileSync(fixture, path);
    const raw = new Database(path);
    const bodies = raw.prepare('SELECT body FROM documents ORDER BY rowid').pluck().all();
    raw.close();

    const { documents } = await call('project.open', { path });
    expect(documents.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
      'system 2 コア',
      'program countdown',
      'program next',
      'experiment Counts',
      'chart Cycles',
      'report Report',
    ]);
    expect(documents.map(({ body }) => body)).toMatchObject(bodies.map((body) => JSON.parse(body)));
    expect(await call('experiment.runs', { id: 'experiment' })).toEqual([1, 2]);
    expect(await call('run.get', { id: 1 })).toMatchObject({
      instructions: 140,
      stdout: 'done\n',
      tags: ['short'],
      note: '64 rounds.',
    });
    const { figure } = await call('chart.draw', { id: 'chart' });
    expect(figure.panels[0].marks).toMatchObject([{ value: 840 }, { value: 2888 }]);
    const { items } = await call('report.compose', { id: 'report' });
    expect(items.filter(({ type }) => type === 'picture')).toHaveLength(2);
    expect(await run('system', 'program')).toMatchObject({ instructions: 140 });
    expect(await run('system', 'source')).toMatchObject({ stdout: '42\n' });
  });

  it('keeps its chart through a renaming, and says which simulator made its runs', async () => {
    const { home, call, edit, start, drawn } = openReports();
    const path = join(home, 'old.corewright');
    copyFileSync(fixture, path);
    await call('project.open', { path });
    expect(readFileSync(path).readUInt32BE(60)).toBe(PROJECT_FORMAT);
    await edit('system', (body) => body, 'Two cores');
    await edit('experiment', (body) => ({ ...body, axes: [{ ...body.axes[0], label: 'rounds' }] }));
    expect(await drawn('chart')).toMatchObject({
      values: [840, 2888],
      figure: { xTitle: 'rounds' },
      notices: [{ about: 'simulator', text: expect.stringContaining('Simulator version 1 made') }],
    });
    await start('experiment');
    expect(await drawn('chart')).toMatchObject({ figure: { xTitle: 'rounds' }, notices: [] });
  });
});

describe('format 1', () => {
  /** The study as it was stored, after `sql`. */
  async function studyAfter(sql) {
    const session = openReports();
    const path = join(session.home, 'study.corewright');
    copyFileSync(join(FOLDER, 'study.corewright'), path);
    new Database(path).exec(sql).close();
    await session.call('project.open', { path });
    return session.compose('report');
  }

  it('knows whether a study was edited', async () => {
    const replacing = (from, to) =>
      `UPDATE documents SET body = replace(body, '${from}', '${to}') WHERE kind <> 'report'`;
    const relabelled = await studyAfter(
      `${replacing('"label":"version"', '"label":"kind"')}; UPDATE documents SET name = 'x'`,
    );
    expect(relabelled.title).toBe('x');
    expect(JSON.stringify(relabelled)).toContain('The kernels differ.');
    expect(JSON.stringify(relabelled)).not.toMatch(/unmeasured|"problem"/);

    const edited = await studyAfter(replacing('core 64', 'core 32'));
    expect(edited.notices[0].text).toContain('in its programs');
    expect(JSON.stringify(edited)).not.toMatch(/The kernels differ|The sum adds 256|Every thread/);
  });

  it.skipIf(lacksDisks()).each(['fill', 'protect'])(
    'is read as it is on a disk with no way to write: %s',
    (spoil) => {
      const disk = smallDisk();
      onTestFinished(disk.remove);
      const path = join(disk.folder, 'old.corewright');
      copyFileSync(join(FOLDER, 'project.corewright'), path);
      disk[spoil]();
      const output = join(scratch(), 'chart.json');
      expect(cli('report', path, '--chart', '-o', output).status).toBe(0);
      expect(JSON.parse(readFileSync(output, 'utf8')).map((row) => row.Cycles)).toEqual([
        840, 2888,
      ]);
      expect(readFileSync(path).readUInt32BE(60)).toBe(1);
    },
  );

  it.each(readdirSync(FOLDER).filter((name) => name.endsWith('.json')))('runs on %s', (name) => {
    const path = join(FOLDER, name);
    const { components, wires } = JSON.parse(readFileSync(path, 'utf8'));
    expect(cli('systems', path).json()).toMatchObject({ components, wires });
    const program = join(scratch(), 'seven.c');
    writeFileSync(program, 'int main(void) { return 7; }');
    expect(cli('run', program, '--system', path, '--json').json()).toMatchObject({
      status: 'ok',
      exitCode: 7,
    });
  });

  it('keeps the defaults that system files leave out', () => {
    for (const line of readFileSync(join(FOLDER, 'defaults.txt'), 'utf8').trim().split('\n')) {
      const [type, name, ...value] = line.split(' ');
      expect(CATALOGUE.findDefinition(type).parameters[name].default, line).toBe(
        JSON.parse(value.join(' ')),
      );
    }
  });
});
