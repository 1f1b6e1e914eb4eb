import { InputError } from '../../../common/errors';
import { formatSize } from '../../../common/sizes';
import { formatImage } from '../../../compile/verilog/memory-image';
import type { Design, PeUnit } from './design';
import { idleImages, imagesOf, sizesOf } from './images';
import { formatNetlist, formatTestBench, type Firmware } from './netlist';

export type Files = Map<string, string | Uint8Array>;

const TEST_BENCH = 'testbench.v';

/** The `program` parameters of a design's PEs, each once. The empty one is the main program. */
export const programsOf = ({ pes }: Design): string[] => [
  ...new Set(pes.map(({ spec }) => spec.program)),
];

function checkFit({ label, spec }: PeUnit, elf: Uint8Array): void {
  const { code, data } = sizesOf(elf);
  if (code + data <= spec.memory) return;
  throw new InputError(
    `The program needs ${formatSize(code)} for code and ${formatSize(data)} for data and stack, but ${label}.memory is ${formatSize(spec.memory)}.`,
  );
}

/**
 * Every file of a design's folder. `library` has the fixed ones, and `executables` a freestanding
 * build for each of `programsOf`. A PE that has none exits at once.
 */
export function generateFiles(
  design: Design,
  library: ReadonlyMap<string, string>,
  executables: ReadonlyMap<string, Uint8Array>,
): Files {
  const files: Files = new Map(library);
  const firmwares = new Map<string, Firmware>();
  for (const pe of design.pes) {
    const { program } = pe.spec;
    const elf = executables.get(program);
    if (elf) checkFit(pe, elf);
    if (firmwares.has(program)) continue;
    // Another program is named after the first PE that runs it, since its own name could be anything.
    const stem = program === '' ? 'program' : pe.instance;
    const images = elf ? imagesOf(elf) : idleImages();
    firmwares.set(program, { stem, ...images });
    files.set(`${stem}.code.hex`, formatImage(images.code));
    files.set(`${stem}.data.hex`, formatImage(images.data));
    if (elf) files.set(`${stem}.elf`, elf);
  }
  const loaded = design.pes.map(({ spec }) => firmwares.get(spec.program)!);
  files.set('cw_system.v', formatNetlist(design, loaded));
  files.set(TEST_BENCH, formatTestBench(library.get(TEST_BENCH)!, design));
  return files;
}
