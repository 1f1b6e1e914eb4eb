import { hex } from '../../../common/errors';
import { Arena } from '../../engine/arena';
import type { Instance } from '../../engine/component';
import type { Machine } from '../../engine/machine';
import type { Metrics } from '../../engine/metrics';
import type { Agent, Scheduler } from '../../engine/scheduler';
import type { Lane } from '../../engine/trace';
import { executeCsr } from '../../isa/csr';
import { restrictionOf } from '../../isa/isa';
import { describeMissingExtension } from '../../isa/missing-extension';
import { lengthOf, Op, opOf, sizeOf } from '../../isa/operations';
import type { Context } from '../../isa/registers';
import { PAGE_SIZE, Permission, type AddressSpace } from '../../memory/address-space';
import { Cache } from '../../memory/cache';
import { isFirstLevel, type FirstLevel } from '../../memory/first-level';
import { HitTable } from '../../memory/hit-table';
import { MIN_LINE } from '../../memory/level';
import { Access, MemoryPort, type PortClient } from '../../memory/memory-port';
import type { CoreSpec, CoreWiring, Supervisor } from '../core-contracts';
import { coreLane } from '../core-lane';
import type { CoreProbe } from '../core-probe';
import { Spent } from '../cycle-categories';
import { PlainHits, type CoreExtension } from '../extension';
import { describeMissingUnit, type FunctionUnit } from '../function-unit';
import { Hart } from '../hart/hart';
import { Stop } from '../hart/interpreter';
import { Timing } from '../hart/timing';
import { CoreMeter } from './core-meter';
import { CoreReporter } from './core-reporter';
import { LoadStoreUnit, type Fault } from './load-store';
import { RunAhead } from './run-ahead';
import { SpinWatch, type Spin } from './spin-watch';
import { timingModelOf } from './timing-models';

export type { CoreSpec, CoreWiring, Supervisor };

const FOREVER = Infinity;
const RUNNING = -1;
const IDEAL_FETCH_PAGES = 64;

/** An in-order core: it keeps time, and does all that the interpreter stops for. */
export class Core implements Agent, Instance, PortClient {
  readonly hart: Hart;
  readonly space: AddressSpace;
  readonly metricPrefixes: readonly string[];
  readonly lane: Lane | undefined;
  readonly hasHitTable: boolean = true;
  /** The loop that the core sleeps through, if it does. */
  spin: Spin | undefined = undefined;
  extension: CoreExtension | undefined = undefined;
  /** Instructions of spins that were charged without being executed. */
  private skippedInstructions: number = 0;
  /** An `ecall` traps, so `instret` leaves it out. */
  private systemCalls: number = 0;
  /** Every cycle before this one has been charged. */
  private time: number = 0;
  /** What the cycles from `time` on are charged to, until the core wakes. */
  private stalledOn: Spent | typeof RUNNING = Spent.Idle;
  private stalledUntil: number = FOREVER;
  private sliceEnd: number = FOREVER;
  private nextCheck: number = 0;
  /** Why the last run ended, while the core waits for its turn to deal with that. */
  private stop: Stop = Stop.Deadline;
  /** The last instruction that the core handled itself. */
  private handledPc: number = 0;
  private reporter: CoreReporter | undefined = undefined;
  /** Whether it takes no short cut: in lockstep, or while it is watched. */
  private stepping: boolean;
  private readonly meter: CoreMeter;
  readonly id: number;
  private readonly scheduler: Scheduler;
  private readonly lockstep: boolean;
  readonly port: MemoryPort;
  private readonly loadStore: LoadStoreUnit;
  private readonly runAhead: RunAhead;
  private readonly spinWatch: SpinWatch;
  private readonly dataCache: FirstLevel | undefined;
  private readonly instructionCache: Cache | undefined;

  constructor(
    readonly spec: CoreSpec,
    readonly number: number,
    machine: Machine,
    private readonly wiring: CoreWiring,
    private readonly supervisor: Supervisor,
  ) {
    const { data, fetch } = wiring;
    this.scheduler = machine.scheduler;
    this.stepping = this.lockstep = machine.options.lockstep;
    this.lane = machine.lane(coreLane(supervisor.owner ? 'PE' : 'Core', number));
    this.id = this.scheduler.add(this);
    this.space = data.space;
    this.metricPrefixes = ['cores', `core${number}`];
    this.dataCache = isFirstLevel(data) ? data : undefined;
    this.instructionCache = fetch instanceof Cache && !fetch.spec.coherent ? fetch : undefined;
    // With no instruction cache of its own, the core keeps just the one instruction that it fetched.
    const uncached = fetch ? new HitTable(1, 2) : new HitTable(IDEAL_FETCH_PAGES, PAGE_SIZE);
    supervisor.code.isa = restrictionOf(spec.isa);
    const arena = machine.shared(Arena);
    this.hart = new Hart(
      arena,
      supervisor.code,
      new Timing(
        timingModelOf(spec, {
          fetch: this.instructionCache?.spec.latency ?? 1,
          data: this.dataCache?.hitCycles ?? 1,
        }),
      ),
      this.instructionCache?.exposeHits() ?? uncached,
      this.dataCache?.exposeHits(arena) ?? new HitTable(1, MIN_LINE),
      this.dataCache?.hitData ?? new DataView(new ArrayBuffer(0)),
    );
    this.meter = new CoreMeter(this.dataCache, this.instructionCache);
    this.port = new MemoryPort(this.scheduler, this, data, fetch);
    this.loadStore = new LoadStoreUnit(this.hart, this.port, this.space);
    this.runAhead = new RunAhead(this.hart, machine);
    this.hart.dataHits.beforeClosing = () => this.disturb();
    this.spinWatch = new SpinWatch(this.hart);
    for (const unit of wiring.units) unit.attach(this);
    this.space.observe({
      aboutToRead: (address, length) => this.aboutToRead(address, length),
      remapped: (address, length) => this.closeHits(address, length),
    });
  }

  act(): void {
    if (this.spin) {
      this.disturb();
      return;
    }
    for (;;) {
      if (this.stalledOn === RUNNING) {
        this.runAhead.commit();
        this.handle(this.stop);
      } else {
        this.chargeStall();
        if (!this.extension || this.extension.mayResume()) this.resume();
      }
      if (this.spin) return;
      if (this.stalledOn === RUNNING) this.run();
      if (!this.takeTurn(this.stalledOn === RUNNING ? this.time : this.stalledUntil)) return;
    }
  }

  /** Stops the core until a cycle, or until it is stalled anew, charging the time to `category`. */
  stall(category: Spent, until: number = FOREVER): void {
    this.chargeStall();
    this.stalledOn = category;
    this.stalledUntil = until < this.time ? this.time : until;
    if (this.scheduler.current !== this.id) this.scheduler.wake(this.id, this.stalledUntil);
    if (this.reporter) this.reportStall(this.reporter);
  }

  /** Starts the thread whose registers were just loaded, after the cost of a switch. */
  dispatch(switchCycles: number): void {
    this.port.dropReservation();
    this.spinWatch.interrupt();
    this.stall(Spent.System, Math.max(this.scheduler.now, this.time) + switchCycles);
    this.sliceEnd = this.stalledUntil + this.spec.timeSlice;
  }

  /**
   * Cuts short whatever the core is doing, so that its extension is soon asked `mayResume`. The
   * registers are then of no use until `rewind`.
   */
  interrupt(): void {
    const { now } = this.scheduler;
    this.disturb();
    if (this.stalledOn !== RUNNING) {
      if (this.port.abandon()) this.stall(Spent.Memory, now + 1);
      return;
    }
    // An access that has taken effect runs to its end, whichever path it took.
    const accessEnd = this.runAhead.accessEnd;
    const accessing = accessEnd > this.scheduler.lastTurnOf(this.id);
    const cut = accessing ? accessEnd : now;
    if (this.time > cut) this.runAhead.takeBack(cut, this.hart.counts);
    this.time = cut;
    this.stall(Spent.Memory, accessing ? cut : now + 1);
  }

  /** Takes a stalled core back to registers that it saved. */
  rewind(context: Context): void {
    this.port.abandon();
    this.port.dropReservation();
    this.spinWatch.interrupt();
    this.hart.restore(context);
    this.hart.owed = 0;
  }

  /** Has the time slice end before the core's next instruction. */
  endSlice(): void {
    this.disturb();
    this.sliceEnd = this.time;
  }

  /** Ends the run, at the instruction that has not been retired yet. */
  fail(fault: Fault): void {
    if (this.extension && !this.extension.mayFault()) return;
    this.stall(Spent.System);
    this.supervisor.fault(this, fault);
  }

  /** The counts as of the present cycle, whether the core is ahead of it or behind. */
  countsNow(): Float64Array {
    const { now } = this.scheduler;
    this.synchronize();
    const counts = this.hart.counts.slice();
    // A stall can begin one cycle ahead, after an instruction that was issued in this cycle.
    if (this.stalledOn !== RUNNING)
      counts[now < this.time ? Spent.Busy : this.stalledOn] += now - this.time;
    else if (this.time > now) this.runAhead.takeBack(now, counts);
    return counts;
  }

  /** Has the core tell a probe, and its lane, of all that it does, beginning with what it does now. */
  watch(probe: CoreProbe | undefined): void {
    this.disturb();
    this.hart.dataHits.closeAll();
    this.stepping = this.lockstep || probe !== undefined;
    const reporter = (this.reporter = probe && new CoreReporter(probe, this.lane, this.dataCache));
    if (!reporter) return;
    const { now } = this.scheduler;
    if (this.stalledOn === RUNNING) {
      if (now < this.time) reporter.stepped(this.runAhead, false);
      return;
    }
    if (now < this.time) reporter.enter(Spent.Busy, now, this.handledPc);
    this.reportStall(reporter);
  }

  reportBlock(thread: number, futex: number): void {
    this.lane?.event({
      kind: 'block',
      cycle: this.scheduler.now,
      text: `Thread ${thread} waits on the futex at ${hex(futex)}`,
      pc: this.handledPc,
      address: futex,
    });
  }

  get executedInstructions(): number {
    return this.hart.counts[Spent.Busy] - this.skippedInstructions;
  }

  /** What a function unit is holding this core for, if one is. */
  describeWait(): string | undefined {
    return this.wiring.units.map((unit) => unit.describeWait(this)).find(Boolean);
  }

  /** Something is about to change under the core: it is synchronized, and woken if it spins. */
  disturb(): void {
    this.spinWatch.interrupt();
    this.synchronize();
    this.stop = Stop.Deadline;
    if (!this.spin) return;
    this.spin = undefined;
    // No thread was waiting for the slices that it slept through.
    this.passSliceEnds(this.runAhead.stepTime);
    this.nextCheck = this.time;
    this.scheduler.wake(this.id, this.time);
  }

  /** Puts the core in the state that it would have at this moment, had it taken no short cut. */
  synchronize(): void {
    if (this.spin) this.catchUp(this.spin);
    else this.retract();
  }

  /** Takes back what the core has run ahead. */
  retract(): void {
    const { scheduler, runAhead } = this;
    if (!runAhead.isAhead) return;
    this.time = runAhead.retract(scheduler.now, scheduler.lastTurnOf(this.id));
    this.stop = Stop.Deadline;
    scheduler.wake(this.id, this.time);
  }

  /** Others must not see what the core has stored ahead of time. */
  aboutToRead(address: number, length: number): void {
    const { hart } = this;
    if (this.runAhead.isAhead && hart.hasStored && hart.dataHits.mayWrite(address, length))
      this.retract();
  }

  /** A spin is the same from any of its instructions on, so the core can sleep on from there. */
  private catchUp(spin: Spin): void {
    const { hart } = this;
    const lastTurn = this.scheduler.lastTurnOf(this.id);
    const rounds = Math.max(0, Math.floor((lastTurn - this.time) / spin.period));
    spin.counts.forEach((count, index) => (hart.counts[index] += rounds * count));
    this.skippedInstructions += rounds * spin.counts[Spent.Busy];
    this.time = this.runAhead.stepThrough(this.time + rounds * spin.period, lastTurn);
  }

  combine(old: number): number {
    return this.loadStore.combine(old);
  }

  accessDone(time: number): void {
    const { hart, port } = this;
    if (this.stalledOn === Spent.Fetch) {
      hart.fetchHits.open(hart.pc, false, hart.code.offsetOf(hart.pc));
      // A hit is already paid for; otherwise the fetch's last cycle is the instruction's own.
      const hit = this.instructionCache && time - this.time <= this.instructionCache.spec.latency;
      this.stall(Spent.Fetch, hit ? this.time : time - 1);
      // A thread always gets to execute what it has fetched.
      this.sliceEnd = Math.max(this.sliceEnd, this.stalledUntil + 1);
      return;
    }
    if (!port.unfinished && port.access !== Access.Restore) {
      this.loadStore.finish();
      this.reporter?.accessed(this.handledPc, this.loadStore);
      if (!this.stepping) this.openHits(port.address);
    }
    this.stall(Spent.Memory, time);
  }

  settle(): void {
    this.meter.settle(this.countsNow());
  }

  readCounts(): Metrics {
    return this.meter.read();
  }

  resetCounts(): void {
    this.meter.reset();
  }

  private run(): void {
    const { time, runAhead } = this;
    const left = Math.max(0, Math.min(this.sliceEnd, this.nextCheck) - time);
    if (this.stepping) {
      this.stop = runAhead.step(time, Math.min(left, 1));
      this.reporter?.stepped(runAhead, true);
    } else {
      const budget = Math.min(left, runAhead.window, Math.max(1, this.scheduler.pauseAt - time));
      this.stop = runAhead.run(time, budget | 0);
    }
    this.time = time + this.hart.elapsed;
  }

  private reportStall(reporter: CoreReporter): void {
    const pc = this.stalledOn === Spent.Fetch ? this.hart.pc : this.handledPc;
    reporter.enter(this.stalledOn as Spent, Math.max(this.time, this.scheduler.now), pc);
  }

  /** Moves the present to `time` if no other agent comes first, and otherwise sleeps until then. */
  private takeTurn(time: number): boolean {
    if (time > this.scheduler.horizon()) {
      this.scheduler.wake(this.id, time);
      return false;
    }
    this.scheduler.now = time;
    return true;
  }

  private chargeStall(): void {
    const { now } = this.scheduler;
    if (this.stalledOn === RUNNING || now <= this.time) return;
    this.hart.counts[this.stalledOn] += now - this.time;
    this.time = now;
  }

  private handle(stop: Stop): void {
    if (stop === Stop.Deadline) {
      this.deadline();
      return;
    }
    this.spinWatch.interrupt();
    if (stop === Stop.Fetch) {
      this.fetch();
      return;
    }
    const { code, pc, fetchHits } = this.hart;
    const index = (pc + fetchHits.offsetOf(pc)) | 0;
    const fields = code.words[index];
    if (stop === Stop.Access || opOf(fields) === Op.Atomic)
      this.access(fields, code.words[index + 1]);
    else this.special(fields, code.words[index + 1]);
  }

  private deadline(): void {
    if (this.passSliceEnds(this.time) && (this.extension?.mayPreempt() ?? true))
      this.supervisor.sliceEnded(this);
    if (this.time < this.nextCheck || this.stalledOn !== RUNNING) return;
    this.spin = this.stepping ? undefined : this.spinWatch.check(this.time);
    this.nextCheck = this.time + this.spinWatch.interval;
    if (this.spin && this.supervisor.hasWaitingThreads())
      this.scheduler.wake(this.id, this.sliceEnd);
  }

  private passSliceEnds(time: number): boolean {
    if (time < this.sliceEnd) return false;
    const { timeSlice } = this.spec;
    this.sliceEnd += (Math.floor((time - this.sliceEnd) / timeSlice) + 1) * timeSlice;
    return true;
  }

  private fetch(): void {
    const { hart } = this;
    if (!this.space.allows(hart.pc, Permission.Execute)) {
      this.fail({ cause: `jump to ${hex(hart.pc)}, where there is no code` });
    } else if (this.wiring.fetch) {
      this.stall(Spent.Fetch);
      this.port.start(Access.Fetch, hart.pc, 2);
    } else {
      hart.fetchHits.open(hart.pc, false, hart.code.offsetOf(hart.pc));
    }
  }

  private access(fields: number, immediate: number): void {
    const fault = this.loadStore.prepare(fields, immediate);
    if (fault) {
      this.fail(fault);
      return;
    }
    const { extension, loadStore } = this;
    const atomic = opOf(fields) === Op.Atomic;
    const interrupted = atomic ? this.supervisor.interruptBeforeAtomic(this) : 0;
    if (interrupted > 0) {
      this.handledPc = this.hart.pc;
      this.stall(Spent.System, this.time + interrupted);
      return;
    }
    if (extension?.mayAccess(loadStore.address, sizeOf(fields), loadStore.writes, atomic) === false)
      return;
    this.retire(fields, Spent.Memory);
    this.hart.owed = this.hart.timing.loadUseOf(fields);
    this.loadStore.start();
  }

  private resume(): void {
    if (this.port.unfinished) {
      this.stall(Spent.Memory);
      this.port.resume();
    } else this.stalledOn = RUNNING;
  }

  private special(fields: number, word: number): void {
    const { hart, supervisor } = this;
    const op = opOf(fields);
    if (this.extension && !this.extension.mayExecute(op, word)) return;
    const unit = op === Op.Custom ? this.unitFor(word) : undefined;
    if (op === Op.Marker) {
      hart.pc = (hart.pc + lengthOf(fields)) | 0;
      supervisor.mark(word >> 20);
    } else if (op === Op.Ecall) {
      this.retire(fields, Spent.System);
      this.systemCalls++;
      this.port.dropReservation();
      supervisor.systemCall(this);
    } else if (unit) {
      this.retire(fields, Spent.Execute);
      unit.execute(this, fields, word);
    } else if (op === Op.FenceI || (op === Op.Csr && this.accessCsr(fields, word))) {
      this.retire(fields, Spent.Execute);
      this.stall(Spent.Execute, this.time);
      if (op === Op.FenceI) supervisor.flushCode();
    } else if (op === Op.Ebreak) {
      this.fail({ cause: 'breakpoint trap' });
    } else {
      const cause =
        op === Op.Custom
          ? describeMissingUnit(word)
          : describeMissingExtension(hart.code.isa, word, hart.pc);
      this.fail({ cause: cause ?? 'illegal instruction' });
    }
  }

  private accessCsr(fields: number, word: number): boolean {
    const retired = this.hart.counts[Spent.Busy] - this.systemCalls;
    return executeCsr(this.hart, fields, word, this.time, retired);
  }

  private unitFor(word: number): FunctionUnit | undefined {
    for (const unit of this.wiring.units) if (unit.executes(word)) return unit;
    return undefined;
  }

  /** Charges an instruction its own cycle, and stalls the core after it. */
  private retire(fields: number, category: Spent): void {
    const { pc } = this.hart;
    this.handledPc = pc;
    this.hart.pc = (pc + lengthOf(fields)) | 0;
    this.hart.counts[Spent.Busy]++;
    this.reporter?.issued(pc, this.time);
    this.time++;
    this.stall(category);
  }

  private openHits(address: number): void {
    const hits = this.extension?.plainHits?.(address) ?? PlainHits.All;
    if (hits === PlainHits.None) return;
    const mayWrite = hits === PlainHits.All && this.space.allows(address, Permission.Write);
    this.dataCache?.openHits(address, mayWrite);
  }

  private closeHits(address: number, length: number): void {
    this.hart.dataHits.closeRange(address, length);
    this.hart.fetchHits.closeRange(address, length);
  }
}
