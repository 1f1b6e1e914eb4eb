import { hex } from '../../common/errors';
import { BLOCKED, BURST_BYTES, BusMaster, type Process } from '../../compile/hardware/bus-master';
import { operatorOf } from '../../compile/hardware/operators';
import { HardwareFault } from '../../compile/hardware/state-machine';
import type { Machine } from '../../machine/engine/machine';
import type { Agent, Scheduler } from '../../machine/engine/scheduler';
import type { Actor } from '../../machine/engine/trace';
import type { PrivateLevel } from '../../machine/memory/level';
import type { Activity } from './activity';
import type { Loaded, SprcpSpec } from './context';
import {
  ARITHMETIC,
  BRANCHES,
  CONDITION_LR,
  FIRST_MAILBOX_LR,
  LR_COUNT,
  LSU,
  MAILBOX_BASE,
  TRANSFERS,
  type LsuInstruction,
  type Operand,
  type SharedFile,
  type Sync,
} from './isa';
import { Mailbox } from './mailbox';
import { SpinDetector } from './spin-detector';

const OPERATORS = Object.fromEntries(
  Object.entries({ ...ARITHMETIC, ...BRANCHES }).map(([mnemonic, kind]) => [
    mnemonic,
    operatorOf(kind, 32) as (a: number, b: number, c: 0) => number,
  ]),
);

/**
 * The load/store unit. Of its three stages (fetch, decode, execute) only the last can stall, so an
 * instruction costs one cycle, its own waits, and the refill after a taken branch.
 */
export class Lsu implements Agent {
  readonly id: number;
  private readonly scheduler: Scheduler;
  private readonly lockstep: boolean;
  private readonly bus: BusMaster;
  private readonly mailbox: Mailbox;
  readonly lr: Uint32Array = new Uint32Array(LR_COUNT);
  private loaded!: Loaded;
  private process: Process | undefined = undefined;
  private detector: SpinDetector = new SpinDetector();
  pc: number = 0;
  halted: boolean = false;
  /** The cycle of the process's next step. */
  private time: number = 0;
  /** Whether the step just taken closed a round that will repeat until something intervenes. */
  private repeating: boolean = false;
  private asleep: boolean = false;

  constructor(
    private readonly spec: SprcpSpec,
    machine: Machine,
    interconnect: PrivateLevel,
    line: number,
    private readonly activity: Activity,
    actor: Actor,
  ) {
    this.scheduler = machine.scheduler;
    this.lockstep = machine.options.lockstep;
    this.id = this.scheduler.add(this);
    this.bus = new BusMaster(this.scheduler, this.id, interconnect);
    this.mailbox = new Mailbox(machine, this.id, interconnect, line, () => this.disturb());
    this.bus.port.actor = this.mailbox.master.port.actor = actor;
  }

  get position(): string {
    const { file, instructions } = this.loaded.design;
    return `${file}:${instructions[this.pc]?.line}`;
  }

  load(loaded: Loaded, mailboxAddress: number): void {
    this.loaded = loaded;
    this.lr.fill(0);
    this.lr[MAILBOX_BASE] = mailboxAddress;
    this.activity.trace?.watchMailbox(mailboxAddress, loaded.design.mailboxWords);
    this.pc = 0;
    this.halted = this.asleep = false;
    this.detector = new SpinDetector();
    this.process = this.run();
    this.scheduler.wake(this.id, this.scheduler.now + 1);
  }

  act(): void {
    this.time = this.scheduler.now;
    try {
      this.step();
    } catch (error) {
      if (!(error instanceof HardwareFault)) throw error;
      this.loaded.fail(this.place, error.message);
      return;
    }
    this.asleep = this.repeating && !this.lockstep;
    if (!this.asleep && this.time !== BLOCKED) this.scheduler.wake(this.id, this.time);
  }

  /** Comes before any change to what the LSU can read. It wakes just where it would have been. */
  disturb(): void {
    if (this.asleep) {
      this.catchUp();
      this.asleep = false;
      this.scheduler.wake(this.id, this.time);
    }
    this.detector.noteDisturbance();
  }

  /** Takes a sleeping LSU to where it would be now. It sleeps on, so that a deadlock shows no later. */
  catchUp(): void {
    if (!this.asleep) return;
    const { period } = this.detector.spin!;
    const lastTurn = this.scheduler.lastTurnOf(this.id);
    const skipped = period * Math.max(0, Math.floor((lastTurn - this.time) / period));
    this.time += skipped;
    this.detector.skip(skipped);
    while (this.time <= lastTurn) this.step();
  }

  /** The words of the mailbox. One whose line has to be fetched again has no value. */
  mailboxWords(): { register: number; address: number; value: number | undefined }[] {
    return Array.from({ length: this.loaded.design.mailboxWords }, (_, word) => {
      const register = FIRST_MAILBOX_LR + word;
      const address = this.mailboxAddressOf(register)!;
      return { register, address, value: address % 4 ? undefined : this.mailbox.peek(address) };
    });
  }

  describe(): string {
    const { spin } = this.detector;
    if (this.halted) return 'the LSU has halted';
    const spinning = spin?.onMailbox ? 'spins on its mailbox' : 'spins on a flag or a register';
    return `${this.place} ${this.loaded.matrix.describeWait(LSU) ?? (spin ? spinning : 'runs')}`;
  }

  private get place(): string {
    return `the LSU at ${this.position}`;
  }

  private step(): void {
    this.repeating = false;
    this.time += this.process!.next().value ?? BLOCKED;
  }

  private *run(): Process {
    // An access of the design before may still be under way.
    yield* this.bus.finish();
    yield* this.mailbox.master.finish();
    const { instructions } = this.loaded.design;
    while (this.pc < instructions.length && !this.halted) {
      const instruction = instructions[this.pc];
      this.detector.notePc(this.pc);
      yield* this.synchronize(instruction.sync);
      this.pc = (yield* this.execute(instruction)) ?? this.pc + 1;
    }
    this.halted = true;
    this.activity.enter(LSU, 'idle');
  }

  private *synchronize(sync: Sync | undefined): Process {
    if (sync) this.detector.noteEffect();
    while (sync && !this.loaded.matrix.enter(LSU, sync)) {
      this.activity.enter(LSU, 'sync');
      yield BLOCKED;
    }
    this.chargeWork();
  }

  private release(sync: Sync | undefined): void {
    if (sync) this.loaded.matrix.leave(LSU, sync);
  }

  private chargeWork(): void {
    const { spin } = this.detector;
    this.activity.enter(LSU, !spin ? 'compute' : spin.onMailbox ? 'idle' : 'sync');
  }

  /** Returns the next instruction's address, if it is not the following one. */
  private *execute(instruction: LsuInstruction): Process<number | undefined> {
    const { mnemonic, operands, sync } = instruction;
    const [first, second, third] = operands;
    if (mnemonic in TRANSFERS) {
      yield* this.transfer(instruction);
    } else if (mnemonic === 'lw' || mnemonic === 'sw') {
      const address = yield* this.read(second);
      if (mnemonic === 'sw') this.bus.buffer.setUint32(0, yield* this.read(first), true);
      if (mnemonic === 'sw') this.activity.trace?.storesWord(address);
      yield* this.access(mnemonic === 'sw', address, 1);
      if (mnemonic === 'lw') yield* this.write(first, this.bus.buffer.getUint32(0, true), 0);
      this.release(sync);
    } else if (mnemonic in ARITHMETIC) {
      const result = OPERATORS[mnemonic](yield* this.read(second), yield* this.read(third), 0);
      const cycles = this.latencyOf(mnemonic);
      if (cycles > 1) yield cycles - 1;
      yield* this.write(first, result, 1, sync);
    } else if (mnemonic === 'mov') {
      yield* this.write(first, yield* this.read(second), 1, sync);
    } else {
      const target = yield* this.targetOf(instruction);
      this.release(sync);
      this.halted = mnemonic === 'halt';
      if (target !== undefined && target <= this.pc)
        this.repeating = this.detector.repeats(this.pc, target, this.time, this.lr);
      this.chargeWork();
      yield target === undefined ? 1 : 1 + this.spec.branchPenalty;
      return target;
    }
    return undefined;
  }

  private latencyOf(mnemonic: string): number {
    if (mnemonic === 'mul') return this.spec.multiplyLatency;
    return /^(div|rem)/.test(mnemonic) ? this.spec.divideLatency : 1;
  }

  private *targetOf({ mnemonic, operands }: LsuInstruction): Process<number | undefined> {
    if (operands.length === 0) return undefined;
    const { registers, design } = this.loaded;
    const [a, b] = [yield* this.read(operands[0]), yield* this.read(operands[1])];
    if (mnemonic === 'jmp') return a === 0 || a & registers.flags ? b : undefined;
    if (mnemonic !== 'bcrws') return OPERATORS[mnemonic](a, b, 0) ? operands[2].index : undefined;
    if (a !== registers.flags) return undefined;
    const target = operands[1].file === 'lr' ? this.pc + (b | 0) : b;
    if (target < 0 || target > design.instructions.length)
      throw new HardwareFault(`a branch by ${b | 0} instructions leaves the program`);
    return target;
  }

  /** A stream synchronizes for each of its transfers, and LDWS and STWS once. */
  private *transfer({ mnemonic, operands, sync }: LsuInstruction): Process {
    const { stores, streamWords } = TRANSFERS[mnemonic];
    const file = operands[0].file as SharedFile;
    const index = yield* this.indexOf(operands[0]);
    const address = yield* this.read(operands[1]);
    const count = (yield* this.read(operands[2])) | 0;
    if (count < 0) throw new HardwareFault(`a count of ${count}`);
    if (count === 0) yield 1;
    if (!streamWords || count === 0) {
      yield* this.move(stores, file, index, address, count);
      this.release(sync);
      return;
    }
    const stride = yield* this.read(operands[3]);
    for (let done = 0; done < count; done++) {
      if (done > 0) yield* this.synchronize(sync);
      const from = address + Math.imul(done, stride);
      yield* this.move(stores, file, index + done * streamWords, from, streamWords);
      this.release(sync);
    }
  }

  /** Moves consecutive words, in as few bursts as their alignment allows. */
  private *move(
    stores: boolean,
    file: SharedFile,
    index: number,
    address: number,
    count: number,
  ): Process {
    const { registers } = this.loaded;
    const { buffer } = this.bus;
    for (let done = 0; done < count;) {
      const at = (address + 4 * done) >>> 0;
      const words = Math.min(count - done, (BURST_BYTES - (at % BURST_BYTES)) >> 2);
      for (let word = 0; stores && word < words; word++)
        buffer.setUint32(4 * word, registers.read(file, index + done + word), true);
      yield* this.access(stores, at, words);
      for (let word = 0; !stores && word < words; word++)
        registers.write(file, index + done + word, buffer.getUint32(4 * word, true));
      done += words;
    }
  }

  private *access(stores: boolean, address: number, words: number): Process {
    this.detector.noteEffect();
    this.activity.counts[stores ? 'wordsStored' : 'wordsLoaded'] += words;
    yield* this.use(this.bus, stores, address, words);
  }

  private *use(master: BusMaster, stores: boolean, address: number, words: number): Process {
    if (address % 4 !== 0) throw new HardwareFault(`${hex(address)} is not the address of a word`);
    this.chargeWork();
    yield* master.issue(stores, address, 4 * words);
    if (!this.detector.spin) this.activity.enter(LSU, 'memory');
    yield* master.finish();
    this.chargeWork();
  }

  private mailboxAddressOf(register: number): number | undefined {
    const word = register - FIRST_MAILBOX_LR;
    if (word < 0 || word >= this.loaded.design.mailboxWords) return undefined;
    return (this.lr[MAILBOX_BASE] + 4 * word) >>> 0;
  }

  private *indexOf({ index, via }: Operand): Process<number> {
    return via === undefined ? index : (index + (yield* this.readLr(via))) | 0;
  }

  private *read(operand: Operand): Process<number> {
    const { file, index, offset = 0 } = operand;
    if (file === 'number') return index >>> 0;
    if (file === 'lr') return ((yield* this.readLr(index)) + offset) >>> 0;
    return (this.loaded.registers.read(file, yield* this.indexOf(operand)) + offset) >>> 0;
  }

  private *readLr(register: number): Process<number> {
    if (register === CONDITION_LR) return this.loaded.registers.flags;
    const address = this.mailboxAddressOf(register);
    if (address === undefined) return this.lr[register];
    this.detector.noteMailboxRead();
    const held = address % 4 === 0 ? this.mailbox.peek(address) : undefined;
    if (held !== undefined) return held;
    this.activity.counts.mailboxFetches++;
    yield* this.use(this.mailbox.master, false, address, 1);
    this.activity.trace?.fetchedMailbox(
      address,
      this.lr[MAILBOX_BASE],
      this.loaded.design.mailboxWords,
    );
    this.detector.noteDisturbance();
    return this.mailbox.master.buffer.getUint32(0, true);
  }

  /** Ends an instruction that has `cycles` left to spend. */
  private *write(operand: Operand, value: number, cycles: number, sync?: Sync): Process {
    const { file, index } = operand;
    const address = file === 'lr' ? this.mailboxAddressOf(index) : undefined;
    const isPrivate = file === 'lr' && address === undefined && index !== CONDITION_LR;
    if (!isPrivate) this.detector.noteEffect();
    if (address !== undefined) {
      this.mailbox.master.buffer.setUint32(0, value, true);
      yield* this.use(this.mailbox.master, true, address, 1);
    } else if (file !== 'lr') {
      this.loaded.registers.write(file as SharedFile, yield* this.indexOf(operand), value);
    } else if (index === CONDITION_LR) {
      this.loaded.registers.flags = value;
    } else if (index !== 0) {
      this.lr[index] = value;
    }
    this.release(sync);
    if (cycles > 0 && address === undefined) yield cycles;
  }
}
