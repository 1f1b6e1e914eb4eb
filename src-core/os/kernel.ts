import { CodeStore } from '../cpu/code-store';
import type { Core, Supervisor } from '../cpu/core';
import type { Marker } from '../cpu/instructions';
import type { Fault } from '../cpu/load-store';
import { Register } from '../cpu/operations';
import { Spent } from '../cpu/timing';
import type { Machine } from '../engine/machine';
import { formatSize, MIB } from '../engine/parameters';
import type { Scheduler } from '../engine/scheduler';
import type { AddressSpace } from '../memory/address-space';
import { Call, NO_RESULT, type CallTable } from './calls/call';
import { descriptorCalls, pathCalls } from './calls/file-calls';
import { memoryCalls } from './calls/memory-calls';
import { processCalls } from './calls/process-calls';
import { signalCalls } from './calls/signal-calls';
import { threadCalls } from './calls/thread-calls';
import { timeCalls } from './calls/time-calls';
import { Descriptors, OpenFile, OpenFlag } from './descriptors';
import { Diagnosis } from './diagnosis';
import type { Executable } from './elf';
import { CallFailure, Errno } from './errno';
import { FileSystem, type Device, type NamedBytes } from './files';
import { loadProgram } from './loader';
import type { SymbolTable } from './symbols';
import { Threads, type Thread } from './threads';

export type Stream = 'stdout' | 'stderr';

export interface Outcome {
  status: 'ok' | 'fault' | 'deadlock' | 'limit';
  message: string;
  /** Null unless the program exited by itself. */
  exitCode: number | null;
}

export interface Launch {
  executable: Executable;
  argv: readonly string[];
  files: readonly NamedBytes[];
  stdin: Uint8Array;
  onOutput(stream: Stream, text: string): void;
  onMark(marker: Marker): void;
}

export const OUTPUT_LIMIT = 16 * MIB;
const MAX_WARNINGS = 20;

class KernelSlot {
  kernel: Kernel | undefined = undefined;
}

/** Stands in for Linux under one process. It runs no guest code, and reaches nothing on the host. */
export class Kernel implements Supervisor {
  readonly code: CodeStore;
  readonly scheduler: Scheduler;
  readonly threads: Threads;
  readonly descriptors: Descriptors = new Descriptors();
  readonly warnings: Set<string> = new Set();
  outcome: Outcome | undefined = undefined;
  files!: FileSystem;
  diagnosis!: Diagnosis;
  private launch!: Launch;
  private calls: CallTable = {};
  private printed: number = 0;
  private yieldPending: boolean = false;

  private constructor(
    private readonly machine: Machine,
    readonly space: AddressSpace,
  ) {
    this.scheduler = machine.scheduler;
    this.code = new CodeStore(space);
    this.threads = new Threads(this.scheduler);
  }

  /** The machine's kernel. The first core to be built says which memory it manages. */
  static of(machine: Machine, space?: AddressSpace): Kernel {
    return (machine.shared(KernelSlot).kernel ??= new Kernel(machine, space!));
  }

  get symbols(): SymbolTable {
    return this.launch.executable.symbols;
  }

  addCore(build: (kernel: Kernel) => Core): Core {
    const core = build(this);
    this.threads.cores[core.number] = core;
    return core;
  }

  start(launch: Launch): void {
    this.launch = launch;
    this.files = new FileSystem(launch.files, this.machine.random('getrandom'));
    this.diagnosis = new Diagnosis(this.space, launch.executable.symbols, this.threads);
    this.descriptors.add(
      new OpenFile(this.files.put('/dev/stdin', this.files.newFile(launch.stdin)), '', 0),
    );
    for (const stream of ['stdout', 'stderr'] as const) {
      const terminal = this.files.put(`/dev/${stream}`, this.terminal(stream));
      this.descriptors.add(new OpenFile(terminal, '', OpenFlag.WriteOnly));
    }
    const { context, heapStart } = loadProgram(this.space, launch.executable, launch.argv);
    this.calls = {
      ...processCalls(this),
      ...descriptorCalls(this.files, this.descriptors),
      ...pathCalls(this.files, this.descriptors),
      ...memoryCalls(this, heapStart),
      ...threadCalls(this),
      ...signalCalls(this),
      ...timeCalls(this),
    };
    this.threads.create(context);
  }

  systemCall(core: Core): void {
    const { x } = core.hart;
    const number = x[Register.A7];
    const args = Array.from(x.subarray(Register.A0, Register.A0 + 6), (value) => value >>> 0);
    let result: number | undefined = -Errno.NotImplemented;
    this.yieldPending = false;
    try {
      if (number in this.calls)
        result = this.calls[number](new Call(this.threads.on(core), core), ...args);
      else this.warn(`System call ${number} is not supported, and returned ENOSYS.`);
    } catch (error) {
      if (!(error instanceof CallFailure)) throw error;
      result = -error.errno;
    }
    if (result === NO_RESULT) return;
    x[Register.A0] = result;
    core.stall(Spent.System, this.scheduler.now + 1 + core.spec.syscallCycles);
    if (this.yieldPending) this.threads.yieldCore(core);
  }

  /** Offers the caller's core to other threads once the present call has its result. */
  yieldAfterCall(): void {
    this.yieldPending = true;
  }

  sliceEnded(core: Core): void {
    this.threads.yieldCore(core);
  }

  hasWaitingThreads(): boolean {
    return (
      this.threads.ready.length > 0 ||
      this.threads.live.some((thread) => thread.core && !thread.mayUse(thread.core))
    );
  }

  mark(marker: Marker): void {
    this.launch.onMark(marker);
  }

  flushCode(): void {
    for (const core of this.threads.cores) core.disturb();
    this.code.refresh();
  }

  fault(core: Core, fault: Fault): void {
    this.end('fault', this.diagnosis.fault(this.threads.on(core), fault));
  }

  killed(thread: Thread, how: string): void {
    this.end('fault', this.diagnosis.killed(thread, how));
  }

  exit(code: number): typeof NO_RESULT {
    const exitCode = code & 0xff;
    this.end('ok', exitCode === 0 ? '' : `The program exited with code ${exitCode}.`, exitCode);
    return NO_RESULT;
  }

  end(status: Outcome['status'], message: string, exitCode: number | null = null): void {
    this.outcome ??= { status, message, exitCode };
    this.scheduler.halt();
  }

  warn(message: string): void {
    if (this.warnings.size < MAX_WARNINGS) this.warnings.add(message);
  }

  /** A terminal, so that the C library flushes every line and a crash loses no output. */
  private terminal(stream: Stream): Device {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    return {
      isTerminal: true,
      read: () => new Uint8Array(0),
      write: (bytes) => {
        const room = Math.max(0, OUTPUT_LIMIT - this.printed);
        this.printed += bytes.length;
        this.launch.onOutput(stream, decoder.decode(bytes.subarray(0, room), { stream: true }));
        if (bytes.length > room)
          this.end('limit', `The program printed more than ${formatSize(OUTPUT_LIMIT)}.`);
      },
    };
  }
}
