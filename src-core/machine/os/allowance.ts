import { formatSize, MIB } from '../../common/sizes';
import type { Host } from './host';

export const MAX_REFUSALS = 1000;
/** The most that one system call reads or writes. It returns a short count, as Linux may. */
export const MAX_TRANSFER = 64 * MIB;
const FREE_BYTES = 4096 * MIB;
const BYTES_PER_CYCLE = 16;

/**
 * A system call takes the same few cycles whatever it asks for, so a loop of large or hopeless ones
 * would keep the host for days before it reached the cycle limit. This ends such a run.
 */
export class Allowance {
  private refusals: number = 0;
  private bytes: number = 0;

  constructor(private readonly host: Host) {}

  /** The program has been told that there is no more of something. */
  refuse(what: string): void {
    this.host.warn(`The program has run out of ${what}.`);
    if (++this.refusals < MAX_REFUSALS) return;
    const times = MAX_REFUSALS.toLocaleString('en');
    this.host.end(
      'limit',
      `The program has run out of ${what}, and asked for more ${times} times.`,
    );
  }

  spend(bytes: number, cycle: number): void {
    this.bytes += bytes;
    if (this.bytes <= FREE_BYTES + BYTES_PER_CYCLE * cycle) return;
    this.host.end(
      'limit',
      `The program’s system calls have moved or mapped too much: more than ${formatSize(FREE_BYTES)}, and ${BYTES_PER_CYCLE} bytes for each cycle.`,
    );
  }
}
