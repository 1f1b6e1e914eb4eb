import { readFile, rm, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { InputError } from '@core/common/errors';
import type { Isa } from '@core/machine/isa/isa';
import { hashOf } from '../host/host-files';
import { cached, compilerVersion, MUSL_ARCHIVE } from './c-library';
import { compileBundled } from './clang';
import { muslFlags, muslFolder, muslSources, stemOf, WITHOUT_ATOMICS } from './musl-sources';
import { indexOfArchive, symbolsOf, type ObjectSymbols } from './object-files';
import { libraryArguments, prepareRuntime } from './runtime';
import { runZig, zigLibrary, type ToolResult } from './zig';

/** The parts that are written in Zig, by their sources' names. */
const ZIG_PARTS = ['c', 'compiler_rt'];
/** About how many steps a first program takes. It only scales the progress bar. */
const USUAL_STEPS = 100;

interface Member extends ObjectSymbols {
  bytes: Buffer;
}

function check({ succeeded, output }: ToolResult, isa: Isa): void {
  if (!succeeded)
    throw new InputError(
      `The C library could not be built for ${isa.name}:\n${output.slice(-2000)}`,
    );
}

/** As `Promise.all` over `work`, with no more under way than the host has cores. */
async function inParallel<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return results;
}

async function readMember(path: string): Promise<Member> {
  const bytes = await readFile(path);
  return { bytes, ...symbolsOf(bytes) };
}

/**
 * The libraries for an ISA other than the default. All of musl takes minutes to compile, and a program
 * needs a tenth of it, so each source is compiled, and cached, when a program first needs it. The
 * default library's index says which source defines what.
 */
export class IsaLibrary {
  private readonly sources: Map<string, string[]> = muslSources();
  private readonly pieces: Map<string, Promise<unknown>> = new Map();
  private steps: number = 0;

  /** `onProgress` is called only when something really has to be compiled. */
  constructor(
    private readonly isa: Isa,
    private readonly defaultLibrary: string,
    private readonly onProgress: (fraction: number) => void,
  ) {}

  /** The linker's arguments for a program's objects, which are in `work`, where musl's will be too. */
  async argumentsFor(objects: readonly string[], work: string): Promise<string[]> {
    const [runtime, zigParts, start] = await Promise.all([
      this.once('runtime', () => prepareRuntime(this.isa, () => this.step())),
      this.once('zig', () => this.compileZigParts()),
      this.member(join(muslFolder(), 'crt', 'crt1.c')),
    ]);
    const read = (paths: string[]): Promise<Member[]> => Promise.all(paths.map(readMember));
    const linked = await read([
      ...objects.map((name) => join(work, name)),
      ...runtime.replacements,
    ]);
    const members = await this.membersFor(
      [...linked, start],
      await read([...runtime.calls, ...zigParts]),
    );
    const names = [start, ...members].map((_, index) => `libc-${index}.o`);
    await Promise.all(
      [start, ...members].map(({ bytes }, index) => writeFile(join(work, names[index]), bytes)),
    );
    const rest = ['--start-lib', ...names.slice(1), ...zigParts, '--end-lib'];
    return libraryArguments(runtime, names[0], rest);
  }

  /** All of musl that the linker could ask for, in the archive's order, whatever the cache holds. */
  private async membersFor(linked: Member[], optional: Member[]): Promise<Member[]> {
    const index = await this.once('index', async () =>
      indexOfArchive(await readFile(join(this.defaultLibrary, MUSL_ARCHIVE))),
    );
    const sourcesOf = (member: string | undefined): string[] =>
      (member !== undefined && this.sources.get(stemOf(member))) || [];
    const found = new Map<string, Member>();
    for (let fresh = linked; fresh.length > 0;) {
      const needed = new Set(
        fresh.flatMap((each) => each.needed).map((name) => name.replace(/^__real_/, '')),
      );
      const used = optional.filter(({ defined }) => defined.some((name) => needed.has(name)));
      optional = optional.filter((each) => !used.includes(each));
      const sources = new Set([...needed].flatMap((name) => sourcesOf(index.get(name))));
      const added = [...sources].filter((source) => !found.has(source));
      const members = await inParallel(added, (source) => this.member(source));
      added.forEach((source, at) => found.set(source, members[at]));
      fresh = [...used, ...members];
    }
    const ordered = new Set([...new Set(index.values())].flatMap(sourcesOf));
    return [...ordered].flatMap((source) => found.get(source) ?? []);
  }

  private member(source: string): Promise<Member> {
    return this.once(source, async () => {
      const flags = muslFlags(this.isa, source);
      const recipe = [
        relative(muslFolder(), source),
        flags.filter((flag) => !flag.startsWith('-I')),
        await readFile(join(WITHOUT_ATOMICS, 'atomic_arch.h'), 'utf8'),
      ];
      const name = `${stemOf(source)}-${hashOf(JSON.stringify(recipe)).slice(0, 8)}`;
      const folder = await this.cached(name, async (work) =>
        check(await compileBundled(source, 'member.o', flags, work), this.isa),
      );
      return readMember(join(folder, 'member.o'));
    });
  }

  private compileZigParts(): Promise<string[]> {
    const cpu = ['generic_rv32', ...this.isa.extensions].join('+');
    return inParallel(ZIG_PARTS, async (part) => {
      const folder = await this.cached(`zig-${part}`, async (work) => {
        const args = [
          ...['build-obj', join(zigLibrary(), `${part}.zig`), '-femit-bin=part.o', '-lc'],
          ...['-target', 'riscv32-linux-musl', `-mcpu=${cpu}`, '-OReleaseFast', '-fstrip'],
          ...['-fno-builtin', '-fno-compiler-rt', '-ffunction-sections', '-fdata-sections'],
          ...['--cache-dir', 'cache', '--global-cache-dir', 'cache'],
        ];
        check(await runZig(args, work), this.isa);
        await rm(join(work, 'cache'), { recursive: true, force: true });
      });
      return join(folder, 'part.o');
    });
  }

  private cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
    return cached(join(`${this.isa.name}-${compilerVersion()}`, name), (folder) => {
      this.step();
      return fill(folder);
    });
  }

  private step(): void {
    this.onProgress(Math.min(this.steps++ / USUAL_STEPS, 0.99));
  }

  /** Builds that run together share the work. A failure is not remembered. */
  private once<T>(key: string, make: () => Promise<T>): Promise<T> {
    if (!this.pieces.has(key)) {
      const piece = make();
      this.pieces.set(key, piece);
      piece.catch(() => this.pieces.delete(key));
    }
    return this.pieces.get(key) as Promise<T>;
  }
}
