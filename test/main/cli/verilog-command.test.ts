import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatSystem, makeSystem } from '@core/machine/system/system-file';
import { exportHdl } from '@main/service/hdl/hdl';
import { cli } from '../../support/cli';
import { scratch, smp } from '../../support/guest';
import { tree } from '../../support/network';
import { lacks } from '../../support/tools';
import { generate, icarus } from '../../support/verilog';

const EXAMPLE = 'resources/verilog/example.c';
const SMALL = ['--system', 'clusters', '--set', 'clusters=2', '--set', 'pesPerCluster=2'];
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

describe('corewright hdl', () => {
  it('writes a folder whose executable also runs in Corewright', () => {
    const folder = join(scratch(), 'new', 'folder');
    const { status, stdout } = cli(
      'hdl',
      ...SMALL,
      '--program',
      EXAMPLE,
      '--stack',
      '8KiB',
      '-o',
      folder,
    );
    expect(stdout).toContain('4 PEs and 3 switches');
    expect(status).toBe(0);
    expect(read(folder, 'program.data.hex')).toMatch(/^([0-9a-f]{8}\n){3072}$/);
    const run = cli('run', join(folder, 'program.elf'), ...SMALL, '--json').json();
    expect(run).toMatchObject({ status: 'ok', exitCode: 0, metrics: { 'network.transfers': 7 } });
  });

  it.each([
    [['--system', 'smp'], /systems of PEs and switches/],
    [
      [...SMALL, '--program', 'resources/workloads/all-to-all.c'],
      /not freestanding[^]* printf in main/,
    ],
    [[...SMALL, '--program', 'README.md'], /needs source/],
    [[...SMALL, '--program', EXAMPLE, '--stack', 'deep'], /--stack must be a size/],
  ])('refuses %j with status 2, and writes nothing', (args, reason) => {
    const folder = join(scratch(), 'out');
    const { status, stderr } = cli('hdl', ...args, '-o', folder);
    expect(stderr).toMatch(reason);
    expect(status).toBe(2);
    expect(existsSync(folder)).toBe(false);
  });

  it.skipIf(lacks('iverilog', 'iverilog'))(
    'keeps the names in a system file out of the Verilog',
    () => {
      const names = ['module', 'a-b', 'a_b', 'Prozessor_ü', 'pe0'];
      const system = makeSystem(
        'x */\n`include "missing.v"\\\nendmodule $& /* synopsys translate_off */',
        [
          { id: 'clock', type: 'root-switch', parameters: {} },
          ...names.map((id) => ({ id, type: 'pe', parameters: {} })),
        ],
        names.map((id) => ({ from: `${id}.up`, to: 'clock.down' })),
      );
      const folder = scratch();
      writeFileSync(join(folder, 'system.json'), formatSystem(system));
      expect(cli('hdl', '--system', join(folder, 'system.json'), '-o', folder).status).toBe(0);
      expect(read(folder, 'cw_system.v')).not.toMatch(/`|\*\/|\/\*|\\/);
      expect(icarus(folder)).toMatchObject({ status: 'ok', exitCodes: [0, 0, 0, 0, 0] });
    },
  );
});

describe('what the hardware cannot honour', () => {
  it.each([
    [{ model: 'ipc1' }, /on-leaf0.model is ipc1.*must be pipeline/],
    [{ loadUsePenalty: 0 }, /loadUsePenalty is 0.*must be 1/],
    [{ branchPenalty: 5 }, /branchPenalty is 5.*must be 2/],
    [{ jumpPenalty: 2 }, /jumpPenalty is 2.*must be 1/],
  ])('includes %o', (pe, reason) => expect(generate(tree([2], 0, {}, pe))).rejects.toThrow(reason));

  it('includes shared-memory cores', () =>
    expect(generate(smp())).rejects.toThrow(/core is of type core/));

  it.each([
    ['volatile float x;\nint main(void) { return x * 3; }', /floating point in main/],
    ['volatile double x; int main(void) { return x < 1; }', /floating point/],
    ['_Atomic int x; int main(void) { return x++; }', /atomic operation/],
    ['_Thread_local volatile int x; int main(void) { return x; }', /thread-local/],
    [
      '#include <stdlib.h>\nvoid *p; int main(void) { p = malloc(4); }',
      /not freestanding[^]*malloc in main/,
    ],
    ['#include <corewright.h>\nint main(void) { cw_barrier(); }', /custom0.* in main/],
    ['int main(void) { __asm__(".option arch, +f\\nfadd.s f0, f0, f0"); }', /fadd.s.* in main/],
    ['int main(void) { return }', /did not build[^]*main.c:1/],
    ['int helper;', /undefined symbol: main/],
    [
      'volatile char big[70000]; int main(void) { return big[0]; }',
      /72KiB for data and stack, but on-leaf0.memory is 64KiB/,
    ],
  ])('includes the program %j', (source, reason) =>
    expect(generate(tree([2], 0, {}, { memory: '64KiB' }), { 'main.c': source })).rejects.toThrow(
      reason,
    ),
  );

  it('includes a PE whose own program is missing', () =>
    expect(
      generate(tree([2], 0, {}, { program: 'worker.c' }), { 'main.c': 'int main(void) {}' }),
    ).rejects.toThrow(/"worker.c", but there is no such source/));
});

describe('the output folder', () => {
  const write = (folder, settings) => exportHdl(tree([2], 0, settings), undefined, folder);

  it('keeps other files, and has an earlier export replaced and tidied', async () => {
    const folder = await generate(tree([2], 0), { 'main.c': 'int main(void) {}' });
    writeFileSync(join(folder, 'notes.txt'), 'mine');
    await write(folder, { busWidth: 16 });
    expect(read(folder, 'notes.txt')).toBe('mine');
    expect(read(folder, 'cw_system.v')).toContain('WIDTH = 16');
    expect(existsSync(join(folder, 'program.elf'))).toBe(false);
  });

  it('is left alone if a file of the user’s, or a link, is in the way', async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'README.txt'), 'mine');
    symlinkSync('nowhere', join(folder, 'testbench.v'));
    await expect(write(folder)).rejects.toThrow(/Nothing was written.*README.txt, testbench.v/);
    expect(readdirSync(folder).sort()).toEqual(['README.txt', 'testbench.v']);
    expect(read(folder, 'README.txt')).toBe('mine');
    await expect(write(join(folder, 'README.txt'))).rejects.toThrow(/is a file/);
  });

  it('keeps a generated file that has been edited', async () => {
    const folder = await generate(tree([2], 0));
    appendFileSync(join(folder, 'cw_alu.v'), '// mine\n');
    await expect(write(folder)).rejects.toThrow(/edited files.*: cw_alu.v\./);
    expect(read(folder, 'cw_alu.v')).toContain('// mine');
  });
});
