import { join } from 'node:path';
import { RESOURCES } from '../locations';
import { runZig, zigLibrary, type ToolResult } from './zig';

export const GUEST = join(RESOURCES, 'guest');
const LIBC_HEADERS = ['riscv32-linux-musl', 'generic-musl', 'riscv-linux-any', 'any-linux-any'];

/** clang is run directly: `zig cc` would define NDEBUG, and add a sanitizer at -O0. */
export function runClang(options: readonly string[], cwd: string): Promise<ToolResult> {
  const library = zigLibrary();
  const headers = [
    join(GUEST, 'include'),
    join(library, 'include'),
    ...LIBC_HEADERS.map((name) => join(library, 'libc', 'include', name)),
  ];
  return runZig(
    [
      ...['clang', '--no-default-config', '-target', 'riscv32-unknown-linux-musl'],
      ...['-march=rv32gc', '-mabi=ilp32d', '-fno-pic', '-fno-color-diagnostics'],
      ...['-Qunused-arguments', '-nostdinc', '-gdwarf-4', '-O2'],
      // No host path may reach the executable, which must be the same on every machine.
      '-fdebug-compilation-dir=.',
      ...[`-ffile-prefix-map=${library}=zig`, `-ffile-prefix-map=${GUEST}=guest`],
      ...headers.flatMap((folder) => ['-isystem', folder]),
      ...options,
    ],
    cwd,
  );
}

export function compile(
  source: string,
  object: string,
  flags: readonly string[],
  cwd: string,
): Promise<ToolResult> {
  const assembler = source.endsWith('.S') ? 'assembler-with-cpp' : 'assembler';
  const language = /\.c$/i.test(source) ? 'c' : assembler;
  return runClang([...flags, '-x', language, '-c', source, '-o', object], cwd);
}
