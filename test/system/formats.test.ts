import { findDefinition } from '@core/system/catalogue';
import { PROJECT_FORMAT } from '@main/service/store/database';
import Database from 'better-sqlite3';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli } from '../support/cli';
import { scratch } from '../support/guest';
import { openWorkbench } from '../support/workbench';

// These files stand for what users have stored. They are never written again.
const FOLDER = 'test/fixtures/format-1';

it('has a project of every format', () => {
  for (let format = 1; format <= PROJECT_FORMAT; format++) {
    const path = `test/fixtures/format-${format}/project.corewright`;
    expect(existsSync(path) && readFileSync(path).readUInt32BE(60), path).toBe(format);
  }
});

describe('format 1', () => {
  it('opens a project whole', async () => {
    const { home, call, run } = openWorkbench();
    const path = join(home, 'old.corewright');
    copyFileSync(join(FOLDER, 'project.corewright'), path);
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
      expect(findDefinition(type).parameters[name].default, line).toBe(JSON.parse(value.join(' ')));
    }
  });
});
