import type { Processor } from '../../machine/cpu/processor';
import type { Machine } from '../../machine/engine/machine';
import type { Agent, Scheduler } from '../../machine/engine/scheduler';
import { Kernel } from '../../machine/os/kernel';
import type { Thread } from '../../machine/os/threads';
import type { Activity } from './activity';
import { describeTag, makeScope, matches, NO_TAG } from './tag';
import type { StoreTrace } from './trace';
import { Block } from './variable';

/** A core that holds a blocked thread. */
export interface Holder {
  readonly core: Processor;
  /** The block ends at `time`. */
  unblock(block: Block, time: number): void;
  /** The thread is about to leave the core. */
  abandon(block: Block): void;
}

/** A thread's TSVM registers: its ids, and its block status. They follow it through a switch. */
export class ThreadStatus {
  /** A program starts as thread 1 of task 0. */
  scope: number = makeScope(0, 1);
  block: Block = Block.None;
  tag: number = NO_TAG;
  /** The variable's count, as last seen. */
  count: number = 0;
  /** Blocked cycles before this one have been counted. */
  since: number = 0;
  /** Absent while the thread is switched out. */
  holder: Holder | undefined = undefined;
  /** It was switched out of a read or write, which it will try again. */
  interrupted: boolean = false;

  constructor(readonly thread: Thread) {}

  describe(): string {
    const variable = describeTag(this.tag);
    const reads = `${this.count} more ${this.count === 1 ? 'read' : 'reads'}`;
    if (this.block === Block.Read) return `is blocked reading ${variable}, which awaits a write`;
    if (this.block === Block.Write) return `is blocked writing ${variable}, which awaits ${reads}`;
    if (this.block === Block.Wait)
      return `waits for the other readers of ${variable}, which awaits ${reads}`;
    return `is blocked writing ${variable}, because the TCSMII is full`;
  }
}

/**
 * The blocked threads. Blocking stalls the core; only a timer interrupt hands it to a thread that
 * is ready.
 */
export class Blocking implements Agent {
  private readonly statuses: WeakMap<Thread, ThreadStatus> = new WeakMap();
  /** In the order in which they blocked. */
  readonly blocked: ThreadStatus[] = [];
  private readonly scheduler: Scheduler;
  private readonly id: number;

  constructor(
    private readonly machine: Machine,
    private readonly interruptPeriod: number,
    readonly activity: Activity,
    private readonly trace: StoreTrace | undefined,
  ) {
    this.scheduler = machine.scheduler;
    this.id = this.scheduler.add(this);
  }

  statusOf(thread: Thread): ThreadStatus {
    let status = this.statuses.get(thread);
    if (!status) this.statuses.set(thread, (status = new ThreadStatus(thread)));
    return status;
  }

  /** Takes a status whose block has just been filled in. */
  add(status: ThreadStatus): void {
    this.blocked.push(status);
    this.activity.blocks[status.block]++;
    this.trace?.blocked(status, this.scheduler.now);
    this.setTimer();
  }

  /** The variables that match now have this count, which other cores see at `time`. */
  changed(tag: number, ignored: number, count: number, time: number): void {
    const { blocked } = this;
    let kept = 0;
    for (const status of blocked) {
      const concerned = status.block !== Block.Full && matches(status.tag, tag, ignored);
      if (concerned) status.count = count;
      if (concerned && (status.block === Block.Read) === count > 0) this.release(status, time);
      else blocked[kept++] = status;
    }
    while (blocked.length > kept) blocked.pop();
  }

  entryFreed(time: number): void {
    const { blocked } = this;
    let kept = 0;
    for (const status of blocked) {
      if (status.block === Block.Full) this.release(status, time);
      else blocked[kept++] = status;
    }
    while (blocked.length > kept) blocked.pop();
  }

  /** The timer interrupt. */
  act(): void {
    const { threads } = Kernel.of(this.machine);
    for (const status of this.blocked) {
      const { holder, thread } = status;
      if (!holder || !threads.ready.some((other) => other.mayUse(holder.core))) continue;
      holder.abandon(status.block);
      status.holder = undefined;
      status.interrupted = status.block !== Block.Wait;
      this.activity.counts.switches++;
      const describe = (): string => status.describe();
      threads.block(thread, { bitset: 0, until: Infinity, timeoutResult: 0, describe });
    }
    // With nothing else to come, no thread can become ready, and the deadlock must show.
    if (!this.scheduler.idle && this.blocked.some(({ holder }) => holder)) this.setTimer();
  }

  /** Counts the blocked cycles up to the present. */
  settle(): void {
    for (const status of this.blocked) this.charge(status, this.scheduler.now);
  }

  private setTimer(): void {
    const { scheduler, interruptPeriod: period } = this;
    scheduler.wakeNoLaterThan(this.id, (Math.floor(scheduler.now / period) + 1) * period);
  }

  private charge(status: ThreadStatus, time: number): void {
    if (time <= status.since) return;
    this.activity.wasBlocked(status.tag, status.block, time - status.since);
    status.since = time;
  }

  /**
   * A wait ends here for good, even off the core: by the time that its thread runs again, a new
   * write may have hidden that the count was ever zero.
   */
  private release(status: ThreadStatus, time: number): void {
    const { block, holder } = status;
    this.charge(status, time);
    this.trace?.released(status, time);
    status.block = Block.None;
    status.holder = undefined;
    if (holder) holder.unblock(block, time);
    else Kernel.of(this.machine).threads.wake(status.thread);
  }
}
