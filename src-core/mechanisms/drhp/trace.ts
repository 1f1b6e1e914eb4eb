import { retiredPcOf } from '../../machine/cpu/actor';
import type { Processor } from '../../machine/cpu/processor';
import type { Scheduler } from '../../machine/engine/scheduler';
import type { Lane, LaneState, Tracer } from '../../machine/engine/trace';
import { ACTIVITIES, keysOf, physicalName, type Activity } from './timeline';

export const ACTIVITY_STATES: Readonly<Record<Activity, LaneState>> = {
  loading: { label: 'Loading', tone: 'transfer' },
  executing: { label: 'Executing', tone: 'busy' },
  idle: { label: 'Idle', tone: 'idle' },
};

enum Control {
  Idle = 0,
  Issuing = 1,
  Waiting = 2,
}

/** Where an arrow starts. */
interface Origin {
  lane: Lane;
  cycle: number;
  text: string;
  pc?: number;
}

/** Tells a tracer of one engine's jobs and waits. */
export class EngineTrace {
  /** Who gave it each job that it has not begun. */
  private readonly origins: (Origin | undefined)[] = [];

  /** A plane's states come from the timeline. The control plane's are those of its engine. */
  constructor(
    readonly name: string,
    readonly lane: Lane,
    private readonly scheduler: Scheduler,
    private readonly control: EngineTrace | undefined,
  ) {}

  /** A core gives the control plane its jobs, and that gives the other planes theirs. */
  submitted(job: string, core: Processor | undefined): void {
    const lane = core ? core.lane : this.control?.lane;
    const text = core
      ? `Core ${core.number} starts ${job}`
      : `The control plane has ${this.name} start ${job}`;
    this.origins.push(
      lane && { lane, cycle: this.scheduler.now, text, pc: core && retiredPcOf(core) },
    );
  }

  began(describe: () => string): void {
    const origin = this.origins.shift();
    if (origin) send(origin, this.lane, this.scheduler.now);
    this.goesOn(describe);
  }

  blocked(job: string, awaited: string): void {
    const { now } = this.scheduler;
    const text = `${job} waits for ${awaited}`;
    if (!this.control) this.lane.enter(Control.Waiting, now, undefined, () => text);
    this.lane.event({ kind: 'block', cycle: now, text: `DRHP: ${text}` });
  }

  goesOn(describe: () => string): void {
    if (!this.control) this.lane.enter(Control.Issuing, this.scheduler.now, undefined, describe);
  }

  ended(): void {
    if (!this.control) this.lane.enter(Control.Idle, this.scheduler.now);
  }
}

function send({ lane, ...origin }: Origin, to: Lane, cycle: number, pc?: number): void {
  lane.event({ kind: 'message', ...origin, to: { lane: to, cycle, pc } });
}

/** Tells a tracer of the planes. They count from 0 here, and the I/O plane follows the last. */
export class DrhpTrace {
  readonly control: EngineTrace;
  readonly planes: readonly EngineTrace[];
  /** By slot of the box: who filled it, and when. */
  private readonly boxed: Map<number, [plane: number, cycle: number]> = new Map();
  /** The last function to end, until a core has seen that. */
  private result: Origin | undefined = undefined;

  constructor(
    tracer: Tracer,
    planes: number,
    private readonly scheduler: Scheduler,
  ) {
    const lane = tracer.lane({
      name: 'DRHP control plane',
      group: 'DRHP control',
      states: [
        { label: 'Idle', tone: 'idle' },
        { label: 'Fetching and issuing commands', tone: 'busy' },
        { label: 'Waiting for a plane', tone: 'waiting' },
      ],
      initial: Control.Idle,
    });
    this.control = new EngineTrace('the control plane', lane, scheduler, undefined);
    this.planes = keysOf(planes).map((key, plane) => {
      const name = physicalName(plane, planes);
      const states = ACTIVITIES.map((activity) => ({
        ...ACTIVITY_STATES[activity],
        metric: `drhp.${key}.${activity}`,
      }));
      const spec = {
        name: `DRHP ${name}`,
        group: 'DRHP planes',
        states,
        initial: ACTIVITIES.indexOf('idle'),
      };
      return new EngineTrace(name, tracer.lane(spec), scheduler, this.control);
    });
  }

  /** `about` has the command, and its design or function. */
  enter(plane: number, activity: Activity, about?: readonly [string, string]): void {
    const detail = about && (() => `${about[1]} (${about[0]})`);
    this.planes[plane].lane.enter(
      ACTIVITIES.indexOf(activity),
      this.scheduler.now,
      undefined,
      detail,
    );
  }

  crossed(from: number, to: number, cycles: number, callee: string): void {
    const { now } = this.scheduler;
    const [{ lane }, next] = [this.planes[from], this.planes[to]];
    const text = `${callee} goes on in ${next.name}`;
    lane.event({ kind: 'release', cycle: now - cycles, text, to: { lane: next.lane, cycle: now } });
  }

  put(slot: number, plane: number): void {
    this.boxed.set(slot, [plane, this.scheduler.now]);
  }

  took(slot: number, plane: number): void {
    const [from, cycle] = this.boxed.get(slot)!;
    const [{ name, lane }, taker] = [this.planes[from], this.planes[plane]];
    const text = `${name} passes a word to ${taker.name} through slot ${slot} of the box`;
    send({ lane, cycle, text }, taker.lane, this.scheduler.now);
  }

  returned(plane: number, callee: string): void {
    const { name, lane } = this.planes[plane];
    this.result = { lane, cycle: this.scheduler.now, text: `${callee} has ended on ${name}` };
  }

  /** A core finds that the planes are idle. */
  collected(core: Processor): void {
    const { result } = this;
    this.result = undefined;
    if (!result || !core.lane) return;
    const text = `${result.text}, and core ${core.number} learns of it`;
    send({ ...result, text }, core.lane, this.scheduler.now, retiredPcOf(core));
  }

  held(core: Processor, call: string): void {
    const text = `Core ${core.number} waits for the DRHP in ${call}()`;
    core.lane?.event({ kind: 'block', cycle: this.scheduler.now, text, pc: retiredPcOf(core) });
  }

  released(core: Processor, call: string): void {
    const { now } = this.scheduler;
    if (!core.lane) return;
    this.control.lane.event({
      kind: 'release',
      cycle: now,
      text: `The control plane has done ${call}() for core ${core.number}`,
      to: { lane: core.lane, cycle: now + 1, pc: retiredPcOf(core) },
    });
  }
}
