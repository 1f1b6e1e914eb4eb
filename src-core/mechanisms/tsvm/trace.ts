import { retiredPcOf } from '../../machine/cpu/actor';
import type { Processor } from '../../machine/cpu/processor';
import type { Lane, Tracer } from '../../machine/engine/trace';
import type { ThreadStatus } from './blocking';
import type { CoreLink } from './core-link';
import { describeTag } from './tag';
import { Operation } from './variable';

/** What the update bus or the TCSMII can be doing. These are the states of its lane. */
export enum Service {
  None = 0,
  Write = 1,
  Read = 2,
  Reset = 3,
  /** Of the update bus: a cache asks the others for a variable, or announces that it has loaded one. */
  Miss = 4,
  /** Of the TCSMII: the instruction is blocked. */
  Failure = 5,
}

export function serviceOf(operation: Operation): Service {
  if (operation === Operation.Write) return Service.Write;
  if (operation === Operation.Reset) return Service.Reset;
  return operation === Operation.Preload ? Service.Miss : Service.Read;
}

/** Tells a tracer of a store's transactions, and of the threads that they block and release. */
export class StoreTrace {
  private readonly lane: Lane;
  /** Every change to a variable comes in a transaction. This is the latest one's. */
  private link!: CoreLink;
  private began: number = 0;
  private readonly blockedAt: Map<ThreadStatus, { core: Processor; pc: number }> = new Map();

  constructor(tracer: Tracer, name: string) {
    this.lane = tracer.lane({
      name,
      group: 'Variables',
      states: [
        { label: 'Idle', tone: 'idle' },
        { label: 'Write', tone: 'transfer' },
        { label: 'Read', tone: 'busy' },
        { label: 'Reset', tone: 'system' },
        { label: 'Miss or preload', tone: 'memory' },
        { label: 'Blocked attempt', tone: 'wasted' },
      ],
      initial: Service.None,
    });
  }

  serves(link: CoreLink, service: Service, from: number, to: number): void {
    this.link = link;
    this.began = from;
    this.lane.enter(service, from, undefined, this.describe);
    this.lane.enter(Service.None, to);
  }

  blocked(status: ThreadStatus, cycle: number): void {
    const { core } = status.holder!;
    const pc = retiredPcOf(core);
    this.blockedAt.set(status, { core, pc });
    const text = `Thread ${status.thread.number} ${status.describe()}`;
    core.lane?.event({ kind: 'block', cycle, text, pc });
  }

  released(status: ThreadStatus, cycle: number): void {
    const { core: cause, instruction } = this.link;
    const { core, pc } = this.blockedAt.get(status)!;
    this.blockedAt.delete(status);
    if (!core.lane) return;
    const deed = Operation[instruction.operation].toLowerCase();
    cause.lane?.event({
      kind: 'release',
      cycle: this.began,
      text: `Core ${cause.number}’s ${deed} of ${describeTag(instruction.tag)} releases thread ${status.thread.number}`,
      pc: retiredPcOf(cause),
      to: { lane: core.lane, cycle, pc },
    });
  }

  private readonly describe = (): string =>
    `Core ${this.link.core.number}, ${describeTag(this.link.instruction.tag)}`;
}
