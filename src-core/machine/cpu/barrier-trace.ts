import type { Lane, Tracer } from '../engine/trace';
import type { Processor } from './processor';

enum State {
  Idle = 0,
  Gathering = 1,
  Releasing = 2,
}

/** Tells a tracer who waits at a hardware barrier, and who lets them go. */
export class BarrierTrace {
  private readonly lane: Lane;
  /** The barrier instruction of each core that has arrived. */
  private readonly arrivals: Map<Processor, number> = new Map();

  constructor(tracer: Tracer, name: string) {
    this.lane = tracer.lane({
      name,
      group: 'Synchronization',
      states: [
        { label: 'Idle', tone: 'idle' },
        { label: 'Gathering', tone: 'waiting' },
        { label: 'Releasing', tone: 'transfer' },
      ],
      initial: State.Idle,
    });
  }

  arrived(core: Processor, cycle: number, cores: number, pc: number): void {
    const { size } = this.arrivals.set(core, pc);
    const detail = (): string => `Core ${core.number} has arrived: ${size} of ${cores}`;
    this.lane.enter(size < cores ? State.Gathering : State.Releasing, cycle, undefined, detail);
  }

  blocked(core: Processor, cycle: number): void {
    const pc = this.arrivals.get(core);
    core.lane?.event({
      kind: 'block',
      cycle,
      pc,
      text: `Core ${core.number} waits for the barrier`,
    });
  }

  /** `last` has arrived in `cycle`, and so the barrier completes at `end`. */
  completes(last: Processor, cycle: number, end: number): void {
    for (const [core, pc] of this.arrivals) {
      if (core === last || !core.lane) continue;
      last.lane?.event({
        kind: 'release',
        cycle,
        text: `Core ${last.number} is the last at the barrier, and releases core ${core.number}`,
        pc: this.arrivals.get(last),
        to: { lane: core.lane, cycle: end, pc },
      });
    }
    this.arrivals.clear();
    this.lane.enter(State.Idle, end);
  }
}
