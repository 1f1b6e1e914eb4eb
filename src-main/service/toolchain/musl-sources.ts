import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { abiOf, type Isa } from '@core/machine/isa/isa';
import { GUEST, targetFlags } from './clang';
import { zigLibrary } from './zig';

const ARCHITECTURE = 'riscv32';
/** Has an atomic_arch.h that comes before musl's. */
export const WITHOUT_ATOMICS = join(GUEST, 'libc', 'without-atomics');

export const muslFolder = (): string => join(zigLibrary(), 'libc', 'musl');

/** What a source and its object have in common. fenv-sf.c stands in for fenv.S without an FPU. */
export const stemOf = (path: string): string =>
  basename(path.replaceAll('\\', '/'), extname(path)).replace(/-sf$/, '');

const sourcesIn = (folder: string): string[] =>
  existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => /\.[csS]$/.test(name))
        .sort()
        .map((name) => join(folder, name))
    : [];

/** The sources of each stem. An architecture's own file takes the place of the portable one. */
export function muslSources(): Map<string, string[]> {
  const root = join(muslFolder(), 'src');
  const sources = new Map<string, string[]>();
  for (const part of readdirSync(root).sort()) {
    const own = sourcesIn(join(root, part, ARCHITECTURE));
    const portable = sourcesIn(join(root, part)).filter(
      (path) => !own.map(stemOf).includes(stemOf(path)),
    );
    for (const path of [...own, ...portable])
      sources.set(stemOf(path), [...(sources.get(stemOf(path)) ?? []), path]);
  }
  return sources;
}

/** As zig compiles musl for the default library, so that libraries differ in the ISA alone. */
export function muslFlags(isa: Isa, source: string): string[] {
  const headers = [
    `arch/${ARCHITECTURE}`,
    'arch/generic',
    'src/include',
    'src/internal',
    'include',
  ];
  return [
    ...targetFlags(isa),
    ['internal', 'string'].includes(basename(dirname(source))) ? '-O3' : '-Os',
    ...['-g0', '-w', '-std=c99', '-ffreestanding', '-fno-builtin', '-fexcess-precision=standard'],
    ...['-frounding-math', '-ffp-contract=off', '-fno-strict-aliasing', '-fomit-frame-pointer'],
    ...['-fno-stack-protector', '-fno-unwind-tables', '-fno-asynchronous-unwind-tables'],
    ...['-ffunction-sections', '-fdata-sections', '-D_XOPEN_SOURCE=700', '-DNDEBUG'],
    ...(isa.extensions.includes('a') ? [] : [`-I${WITHOUT_ATOMICS}`]),
    ...headers.map((folder) => `-I${join(muslFolder(), folder)}`),
    ...(stemOf(source) === 'crt1' ? ['-DCRT'] : []),
    // musl's setjmp and longjmp take every floating-point register for a double.
    ...(abiOf(isa).endsWith('f') && source.endsWith('jmp.S') ? ['-Dfsd=fsw', '-Dfld=flw'] : []),
  ];
}
