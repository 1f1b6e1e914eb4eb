import { hex } from '../../common/errors';
import { retiredPcOf } from '../../machine/cpu/actor';
import type { Processor } from '../../machine/cpu/processor';
import type { Scheduler } from '../../machine/engine/scheduler';
import type { Actor, Lane, LaneState, Tracer } from '../../machine/engine/trace';
import type { Interconnect } from '../../machine/memory/interconnect';
import { Traffic } from '../../machine/memory/interconnect-trace';
import type { MemoryRequest } from '../../machine/memory/request';
import { CATEGORIES, PARTY_KEYS, type Category } from './activity';
import { LSU } from './isa';
import { partyName } from './sync-matrix';

export const CATEGORY_STATES: Readonly<Record<Category, LaneState>> = {
  compute: { label: 'Computing', tone: 'busy' },
  memory: { label: 'Waiting for memory', tone: 'memory' },
  sync: { label: 'Synchronizing', tone: 'waiting' },
  idle: { label: 'Idle', tone: 'idle' },
};

/** The LSU, or a thread. */
export interface Party {
  /** Where it is in its source. Nothing, if it has none. */
  readonly position: string | undefined;
}

/** A store that may be a message, once somebody reads it. */
interface Posted {
  by: Actor;
  cycle: number;
  address: number;
}

const writes = (traffic: Traffic): boolean =>
  traffic === Traffic.Own || traffic === Traffic.Upgrade || traffic === Traffic.Write;

/** Tells a tracer of an SPRCP's LSU and threads, and of the messages that it trades through memory. */
export class SprcpTrace {
  readonly lsu: Actor;
  /** Indexed by party. */
  parties: readonly Party[] = [];
  private readonly lanes: Lane[];
  private readonly shown: Category[] = PARTY_KEYS.map(() => 'idle');
  private readonly scheduler: Scheduler;
  /** By line: the last write of another to the mailbox, and the LSU's words that no core has read. */
  private readonly incoming: Map<number, Posted> = new Map();
  private readonly outgoing: Map<number, Posted> = new Map();
  private answer: number | undefined = undefined;
  private mailbox: [from: number, to: number] = [0, 0];
  /** For each member of a barrier: the master that last let it go, and when. */
  private readonly dismissals: Map<number, [master: number, cycle: number]> = new Map();

  constructor(
    tracer: Tracer,
    number: number,
    private readonly interconnect: Interconnect,
  ) {
    const group = `SPRCP ${number}`;
    this.scheduler = interconnect.scheduler;
    this.lanes = PARTY_KEYS.map((key, party) =>
      tracer.lane({
        name: `${group} ${party === LSU ? 'LSU' : partyName(party)}`,
        group,
        states: CATEGORIES.map((category) => ({
          ...CATEGORY_STATES[category],
          metric: `sprcp${number}.${key}.${category}`,
        })),
        initial: CATEGORIES.indexOf('idle'),
      }),
    );
    this.lsu = { name: group, lane: this.lanes[LSU] };
    interconnect.trace?.listeners.push((traffic, by, address) =>
      this.overhear(traffic, by, address),
    );
  }

  show(party: number, category: Category): void {
    if (this.shown[party] === category) return;
    this.shown[party] = category;
    const detail = category === 'idle' ? undefined : () => this.parties[party].position ?? '';
    this.lanes[party].enter(CATEGORIES.indexOf(category), this.scheduler.now, undefined, detail);
  }

  loaded(core: Processor, file: string): void {
    const { now } = this.scheduler;
    this.dismissals.clear();
    core.lane?.event({
      kind: 'message',
      cycle: now,
      text: `Core ${core.number} loads ${file} into ${this.lsu.name}`,
      pc: retiredPcOf(core),
      to: { lane: this.lanes[LSU], cycle: now + 1 },
    });
  }

  blocked(party: number, wait: string): void {
    const text = `${this.lsu.name}: ${partyName(party)} ${wait}`;
    this.lanes[party].event({ kind: 'block', cycle: this.scheduler.now, text });
  }

  /** `to` takes the bit that `from` set in `cycle`. */
  took(from: number, cycle: number, to: number, atBarrier: boolean): void {
    if (atBarrier) this.dismissals.set(from, [to, this.scheduler.now]);
    this.arrow(from, cycle, to, atBarrier ? 'has reached the barrier of' : 'releases');
  }

  leftBarrier(member: number): void {
    const [master, cycle] = this.dismissals.get(member)!;
    this.arrow(master, cycle, member, 'ends the barrier for');
  }

  /** The LSU has fetched the line of a word of its mailbox, which starts at `base`. */
  fetchedMailbox(address: number, base: number, words: number): void {
    const line = this.lineOf(address);
    const posted = this.incoming.get(line);
    this.incoming.delete(line);
    if (posted) this.deliver(posted, this.lsu, `writes to the mailbox of ${this.lsu.name}`);
    this.watchMailbox(base, words);
  }

  watchMailbox(base: number, words: number): void {
    this.mailbox = [this.lineOf(base), base + 4 * words];
  }

  /** The LSU is about to store a single word, as it does to answer. Blocks and streams carry data. */
  storesWord(address: number): void {
    this.answer = address;
  }

  private overhear(
    traffic: Traffic,
    { port: { actor }, address }: MemoryRequest,
    at: number,
  ): void {
    if (!actor?.lane) return;
    const line = this.lineOf(at);
    const posted = (): Posted => ({ by: actor, cycle: this.scheduler.now, address: address >>> 0 });
    if (actor === this.lsu) {
      if (traffic === Traffic.Write && address >>> 0 === this.answer)
        this.outgoing.set(line, posted());
      this.answer = undefined;
      return;
    }
    if (writes(traffic) && line >= this.mailbox[0] && line < this.mailbox[1])
      this.incoming.set(line, posted());
    const answer =
      traffic === Traffic.Read || traffic === Traffic.Own ? this.outgoing.get(line) : undefined;
    // Another SPRCP tells of what comes to its own mailbox.
    if (!answer || !actor.isCore) return;
    this.outgoing.delete(line);
    this.deliver(answer, actor, `stores a word whose line ${actor.name.toLowerCase()} then reads`);
  }

  private deliver({ by, cycle, address }: Posted, to: Actor, deed: string): void {
    by.lane!.event({
      kind: 'message',
      cycle,
      text: `${by.name} ${deed}, at ${hex(address)}`,
      address,
      to: { lane: to.lane!, cycle: this.scheduler.now },
    });
  }

  private arrow(from: number, cycle: number, to: number, deed: string): void {
    this.lanes[from].event({
      kind: 'release',
      cycle,
      text: `${this.lsu.name}: ${partyName(from)} ${deed} ${partyName(to)}`,
      to: { lane: this.lanes[to], cycle: this.scheduler.now },
    });
  }

  private lineOf(address: number): number {
    return (address & -this.interconnect.granule) >>> 0;
  }
}
