import { z } from 'zod';
import { KIB, MIB } from '../../../common/sizes';
import type { NumberParameter } from '../../../machine/engine/parameters';

export const STACK_SIZE: NumberParameter = {
  type: 'size',
  label: 'Stack',
  default: 4 * KIB,
  min: 256,
  max: 8 * MIB,
  powerOfTwo: true,
  help: 'Each PE’s data memory holds the program’s data and this much stack.',
};

const id = z.string().min(1).max(100);

export const hdlRequest = z.strictObject({
  system: id,
  program: id.optional(),
  stack: z.int(),
  folder: z.string().min(1).max(4096),
});

export interface HdlSummary {
  pes: number;
  switches: number;
  files: string[];
}

export function describeHdl({ pes, switches, files }: HdlSummary, folder: string): string {
  const parts = `${pes} ${pes === 1 ? 'PE' : 'PEs'} and ${switches} ${switches === 1 ? 'switch' : 'switches'}`;
  return `Wrote ${files.length} files for ${parts} to ${folder}`;
}

/** What to do next, in the folder. */
export const HDL_COMMANDS: readonly [purpose: string, command: string][] = [
  ['Simulate', 'iverilog -g2005 -o system.vvp *.v && vvp system.vvp'],
  ['Synthesize', 'yosys synthesize.ys'],
];
