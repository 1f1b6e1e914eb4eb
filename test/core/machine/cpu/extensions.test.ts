import { expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { Spent } from '@core/machine/cpu/cycle-categories';
import { PlainHits } from '@core/machine/cpu/extension';
import { Simulation } from '@core/machine/system/simulation';
import { buildFiles, smp } from '../../../support/guest';
import { simulate } from '../../../support/simulation';

const LOADS = `.globl _start; _start: li t0, 30000
  1: lw a0, (sp); addi t0, t0, -1; bnez t0, 1b
  li a0, 0; li a7, 93; ecall\n`;

const PERMISSIVE = {
  mayAccess: () => true,
  mayExecute: () => true,
  mayFault: () => true,
  mayResume: () => true,
  mayPreempt: () => true,
};

it('asks each extension in turn, until one stalls the core', async () => {
  const input = { system: smp({ cores: 1 }), elf: await buildFiles({ 'main.s': LOADS }) };
  const simulation = new Simulation(CATALOGUE, input);
  const [core] = simulation.cores;
  const asked = [0, 0];
  core.extend({
    ...PERMISSIVE,
    mayAccess() {
      if (++asked[0] > 3) return true;
      core.stall(Spent.Sync, simulation.cycle + 10);
      return false;
    },
  });
  core.extend({ ...PERMISSIVE, plainHits: () => PlainHits.None, mayAccess: () => ++asked[1] > 0 });
  expect(simulation.advance(Infinity).cycles).toBe(simulate(input).cycles + 30);
  expect(asked).toEqual([30_003, 30_000]);
});

it.each([
  [0x0b, 0, /needs a hardware barrier/],
  [0x0b, 1, /need an HTM core/],
  [0x2b, 2, /need PEs and switches/],
  [0x5b, 1, /need a TSVM cache/],
  [0x7b, 0, /needs an SPRCP/],
  [0x7b, 4, /need a DRHP/],
  [0x0b, 7, /illegal instruction/],
])('says what the instruction with opcode %i and funct3 %i lacks', async (opcode, funct3, says) => {
  const code = `.globl _start; _start: nop; .insn r ${opcode}, ${funct3}, 9, zero, zero, zero\n`;
  const elf = await buildFiles({ 'main.s': code });
  expect(simulate({ system: smp(), elf }).message).toMatch(says);
});
