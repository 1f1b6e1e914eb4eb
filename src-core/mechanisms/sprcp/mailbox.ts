import { BusMaster } from '../../compile/hardware/bus-master';
import type { Machine } from '../../machine/engine/machine';
import { Cache } from '../../machine/memory/cache';
import { ABSENT } from '../../machine/memory/cache-lines';
import type { PrivateLevel } from '../../machine/memory/level';
import { MAX_MAILBOX_WORDS } from './isa';

/**
 * The mailbox registers. They take part in coherence as the lines of a cache do, so that an
 * ordinary store reaches them from a write-back cache, and reading them needs no bus.
 */
export class Mailbox {
  readonly master: BusMaster;
  private readonly cache: Cache;

  constructor(
    machine: Machine,
    agent: number,
    interconnect: PrivateLevel,
    line: number,
    disturb: () => void,
  ) {
    // One line more than it fills, for a mailbox that starts within a line.
    const ways = Math.ceil((4 * MAX_MAILBOX_WORDS) / line) + 1;
    this.cache = new Cache(
      {
        size: ways * line,
        ways,
        line,
        latency: 1,
        replacement: 'lru',
        writeThrough: false,
        coherent: true,
      },
      interconnect,
      machine.random('mailbox'),
      [],
    );
    this.master = new BusMaster(machine.scheduler, agent, this.cache, disturb);
  }

  /** Nothing, if somebody has written the line since it was last fetched. */
  peek(address: number): number | undefined {
    const { lines } = this.cache;
    const slot = lines.find(address | 0);
    return slot === ABSENT ? undefined : lines.data.getUint32(lines.position(slot, address), true);
  }
}
