import type { Scheduler } from '../engine/scheduler';
import type { Actor } from '../engine/trace';
import {
  Holding,
  Intent,
  MAX_LINE,
  NOT_WAITING,
  WriteKind,
  type PrivateLevel,
  type Requester,
  type SnoopedCache,
} from './level';
import type { PortGuard } from './port-guard';
import { Access, type MemoryRequest } from './request';

export interface PortClient {
  /** The access has taken effect. Its result is in the port's buffer, to be used from `time` on. */
  accessDone(time: number): void;
  /** The new value of an `Update`. */
  combine(old: number): number;
  /** The client's caches are about to be changed from outside. */
  disturb(): void;
  /** True if its hit table tells it of the snoops that matter, so that they need not disturb it. */
  readonly hasHitTable?: boolean;
}

const UNRESERVED = 1;

/** A core's way into the memory system: one access at a time, and one reservation. */
export class MemoryPort implements MemoryRequest {
  readonly port: Requester = this;
  readonly pc: number = 0;
  readonly node: number;
  readonly line: number;
  actor: Actor | undefined = undefined;
  /** The bytes to store, or those loaded. A failed `StoreConditional` leaves 1, and success 0. */
  readonly buffer: DataView = new DataView(new ArrayBuffer(MAX_LINE));
  time: number = 0;
  address: number = 0;
  waitingSince: number = NOT_WAITING;
  access: Access = Access.Load;
  private guard: PortGuard | undefined = undefined;
  /** Whether a request waits for the interconnect. */
  private queued: boolean = false;
  private size: number = 0;
  /** How many bytes are done, of an access that spans two lines. */
  private done: number = 0;
  /** The reserved word's address; words are aligned. */
  private reservation: number = UNRESERVED;
  private readonly outermost: SnoopedCache | undefined;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly client: PortClient,
    readonly data: PrivateLevel,
    private readonly instructions: PrivateLevel = data,
  ) {
    this.outermost = data.outermost;
    this.line = this.outermost?.granule ?? 0;
    this.node = data.arbiter.attach(this);
    data.space.observe({ aboutToChange: (address, length) => this.outsideWrite(address, length) });
  }

  guardWith(guard: PortGuard): void {
    this.guard = guard;
    this.data.arbiter.screenFor?.(this);
  }

  /** Starts an access in the present cycle. */
  start(access: Access, address: number, size: number): void {
    this.access = access;
    this.address = address;
    this.size = size;
    this.done = 0;
    this.waitingSince = this.scheduler.now;
    this.resume();
  }

  /** Whether an access that spans two lines is waiting for `resume` to start its second half. */
  get unfinished(): boolean {
    return this.done < this.size;
  }

  resume(): void {
    this.time = this.scheduler.now;
    if (!this.needsInterconnect()) this.perform();
    else this.request();
  }

  /** Gives up what is left of a data access. Returns whether that ends a wait for the interconnect. */
  abandon(): boolean {
    if (this.access === Access.Fetch) return false;
    const { queued } = this;
    if (queued) this.data.arbiter.request(this.node, Infinity);
    this.queued = false;
    this.size = this.done;
    this.waitingSince = NOT_WAITING;
    return queued;
  }

  granted(): void {
    this.queued = false;
    if (this.refusable && this.data.arbiter.refuses?.(this, this.writes)) {
      if (this.guard) this.guard.refused(this.time);
      else this.request();
      return;
    }
    // The caches on the way add their look-ups again.
    this.time = this.scheduler.now - this.level.missCycles;
    this.perform();
  }

  dropReservation(): void {
    this.reservation = UNRESERVED;
  }

  watches(block: number, size: number): boolean {
    return (
      this.reserves(block, size) || !!this.outermost?.holds(block) || !!this.guard?.claims(block)
    );
  }

  objects(by: Requester, block: number, writes: boolean): boolean {
    return this.guard?.objects(by, block, writes) ?? false;
  }

  snoop(line: number, size: number, invalidate: boolean, into: DataView): number {
    if (!this.client.hasHitTable) this.client.disturb();
    const reserved = this.reserves(line, size);
    if (reserved && invalidate) this.dropReservation();
    const holding = this.outermost?.snoop(line, invalidate, into, 0) ?? Holding.Nothing;
    if (holding !== Holding.Nothing) return holding;
    if (invalidate) return reserved ? Holding.Copy : Holding.Nothing;
    return reserved || this.guard?.claims(line) ? Holding.Copy | Holding.Aside : Holding.Nothing;
  }

  private request(): void {
    const { level } = this;
    this.queued = true;
    // With no cache, a request still takes the instruction's own cycle to leave the core.
    level.arbiter.request(this.node, this.time + Math.max(1, level.missCycles));
  }

  private get writes(): boolean {
    return this.access === Access.Store || this.access >= Access.StoreConditional;
  }

  private get failsItsCondition(): boolean {
    return this.access === Access.StoreConditional && this.reservation !== this.address;
  }

  private get refusable(): boolean {
    return (
      this.access !== Access.Fetch && this.access !== Access.Restore && !this.failsItsCondition
    );
  }

  private get level(): PrivateLevel {
    return this.access === Access.Fetch ? this.instructions : this.data;
  }

  private reserves(block: number, size: number): boolean {
    return this.reservation !== UNRESERVED && (this.reservation & -size) === block;
  }

  private outsideWrite(address: number, length: number): void {
    this.client.disturb();
    const reserved = this.reservation >>> 0;
    if (reserved + 4 > address && reserved < address + length) this.dropReservation();
  }

  private needsInterconnect(): boolean {
    const { level, address, access } = this;
    if (this.failsItsCondition) return false;
    if (access === Access.Update && level.needsInterconnect(address, Intent.Own)) return true;
    return level.needsInterconnect(address, this.writes ? Intent.Write : Intent.Read);
  }

  private perform(): void {
    const { level, address, access, buffer, done } = this;
    const size = Math.min(this.size - done, level.granule - (address & (level.granule - 1)));
    const lookedUp =
      this.guard !== undefined &&
      access !== Access.Fetch &&
      !this.failsItsCondition &&
      this.guard.performing(access, address, this.writes);
    const written = this.writes ? level.space.writeWatch?.(address, size, this) : undefined;
    const store = lookedUp ? WriteKind.Merge : WriteKind.Store;
    if (access === Access.Store || access === Access.Restore) {
      level.write(this, store, address, size, buffer, done);
    } else if (access === Access.StoreConditional) {
      const succeeds = this.reservation === address;
      this.dropReservation();
      if (succeeds) level.write(this, store, address, size, buffer, 0);
      buffer.setInt32(0, succeeds ? 0 : 1, true);
    } else if (access === Access.Update) {
      level.read(this, Intent.Own, address, size, buffer, 0);
      buffer.setInt32(4, this.client.combine(buffer.getInt32(0, true)), true);
      level.write(this, WriteKind.Merge, address, size, buffer, 4);
    } else {
      if (access === Access.LoadReserved) this.reservation = address;
      level.read(
        this,
        access === Access.Fetch ? Intent.Fetch : Intent.Read,
        address,
        size,
        buffer,
        done,
      );
    }
    written?.();
    this.done += size;
    if (this.unfinished) this.address = (address + size) | 0;
    else this.waitingSince = NOT_WAITING;
    this.client.accessDone(Math.max(this.time, this.scheduler.now + 1));
  }
}
