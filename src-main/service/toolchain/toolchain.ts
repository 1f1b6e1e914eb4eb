import { join } from 'node:path';
import { InputError, messageOf } from '@core/common/errors';
import {
  compilerFlags,
  isCompiledFile,
  isDesignFile,
  translationUnits,
  type Diagnostic,
  type Sources,
} from '@core/common/program';
import { DEFAULT_ISA, type Isa } from '@core/machine/isa/isa';
import type { ToolchainState } from '@core/workbench/api';
import { hashOf } from '../host/host-files';
import { ARCHIVES, prepareCLibrary, START_FILE } from './c-library';
import { compile, isaOf } from './clang';
import { buildDesigns, locateSymbols, type BuiltDesigns } from './designs';
import { parseDiagnostics } from './diagnostics';
import { IsaLibrary } from './isa-library';
import { link, type Linked } from './linker';
import { standsAlone } from './object-files';
import { libraryArguments, prepareRuntime } from './runtime';
import { ToolLimit } from './tool-limits';
import { inWorkspace } from './workspace';

export interface Build {
  /** Absent if the build failed. */
  elf?: Uint8Array;
  diagnostics: Diagnostic[];
  /** The tools' own text. */
  log: string;
  hardware?: BuiltDesigns['hardware'];
}

const REMEMBERED_BUILDS = 64;
const DESIGN_OBJECT = 'designs.o';
/** Long enough that the points of a sweep do not each wait for the same limit again. */
const LIMIT_REMEMBERED_MS = 10_000;

/** The bundled compiler, linker and C library. */
export class Toolchain {
  state: ToolchainState = { ready: false, progress: 0 };
  private libraries: Promise<string[]> | undefined = undefined;
  private readonly isaLibraries: Map<string, IsaLibrary> = new Map();
  /** How many builds are waiting for one of `isaLibraries`. */
  private isaBuilds: number = 0;
  private readonly builds: Map<string, Promise<Build>> = new Map();

  /** `onChange` hears of progress only when the C library really has to be compiled. */
  constructor(private readonly onChange: (state: ToolchainState) => void = () => undefined) {}

  /** Returns the linker's arguments for the default ISA's libraries, making them on first use. */
  prepare(): Promise<string[]> {
    this.libraries ??= this.makeLibraries().catch((error: unknown) => {
      this.libraries = undefined;
      this.report({ ready: false, progress: 0, error: messageOf(error) });
      throw new InputError(messageOf(error));
    });
    return this.libraries;
  }

  build(sources: Sources): Promise<Build> {
    const key = hashOf(JSON.stringify([sources.files, sources.flags]));
    let build = this.builds.get(key);
    if (!build) {
      build = this.buildAfresh(sources).catch((error: unknown): Build => {
        const forget = (): boolean => this.builds.delete(key);
        if (error instanceof ToolLimit) setTimeout(forget, LIMIT_REMEMBERED_MS).unref();
        else forget();
        return {
          diagnostics: [{ severity: 'error', message: messageOf(error) }],
          log: messageOf(error),
        };
      });
      this.builds.set(key, build);
      if (this.builds.size > REMEMBERED_BUILDS)
        this.builds.delete(this.builds.keys().next().value!);
    }
    return build;
  }

  /** The executable, or an `InputError` with the compiler's messages. */
  async executable(sources: Sources): Promise<Uint8Array> {
    const { elf, log } = await this.build(sources);
    if (!elf) throw new InputError(`The program did not build.\n${log.trimEnd()}`);
    return elf;
  }

  private report(state: ToolchainState): void {
    this.state = state;
    this.onChange(state);
  }

  private async makeLibraries(): Promise<string[]> {
    const libc = await this.prepareCLibrary();
    const runtime = await prepareRuntime(DEFAULT_ISA);
    this.report({ ready: true, progress: 1 });
    const archives = ARCHIVES.map((name) => join(libc, name));
    return libraryArguments(runtime, join(libc, START_FILE), archives);
  }

  private prepareCLibrary(): Promise<string> {
    return prepareCLibrary((progress) => this.report({ ready: false, progress }));
  }

  /** The linker's arguments for the libraries that a program's objects need. */
  private async librariesFor(isa: Isa, objects: string[], work: string): Promise<string[]> {
    if (await standsAlone(objects.map((name) => join(work, name)))) return [];
    const usual = await this.prepare();
    if (isa.name === DEFAULT_ISA.name) return usual;
    const libc = await this.prepareCLibrary();
    const library =
      this.isaLibraries.get(isa.name) ??
      new IsaLibrary(isa, libc, (progress) => this.report({ ready: false, progress }));
    this.isaLibraries.set(isa.name, library);
    this.isaBuilds++;
    try {
      return await library.argumentsFor(objects, work);
    } finally {
      if (--this.isaBuilds === 0 && !this.state.ready) this.report({ ready: true, progress: 1 });
    }
  }

  private async buildAfresh({ files, flags }: Sources): Promise<Build> {
    const names = files.map(({ name }) => name);
    const options = compilerFlags(flags);
    return inWorkspace(files, async (workspace) => {
      if (!names.some(isCompiledFile))
        throw new InputError('The program has no .c, .s or .S file.');
      await this.prepare();
      const { work } = workspace;
      const units = translationUnits(files);
      const objects = units.map((_, index) => `${index}.o`);
      const steps: Linked[] = [];
      for (const [index, name] of units.entries())
        steps.push(await compile(name, join(work, objects[index]), options, workspace));
      const designs = names.some(isDesignFile)
        ? await buildDesigns(options, workspace, join(work, DESIGN_OBJECT))
        : undefined;
      if (designs) {
        steps.push(designs);
        objects.push(DESIGN_OBJECT);
      }
      if (steps.every(({ succeeded }) => succeeded)) {
        const libraries = await this.librariesFor(isaOf(options), objects, work);
        steps.push(await link(['-m', 'elf32lriscv', ...objects, ...libraries], workspace));
      }
      const log = locateSymbols(steps.map(({ output }) => output).join(''), designs?.symbols ?? []);
      const elf = steps.at(-1)?.elf;
      return { elf, log, diagnostics: parseDiagnostics(log, files), hardware: designs?.hardware };
    });
  }
}
