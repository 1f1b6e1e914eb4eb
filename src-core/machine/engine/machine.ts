import { Random } from './random';
import { Scheduler } from './scheduler';
import type { Lane, LaneSpec, Tracer } from './trace';

export interface MachineOptions {
  seed: number;
  /**
   * The plain, slow way, with the same results: one interpreted instruction a turn, every access
   * through the whole memory model, and no sleeping through a spin.
   */
  lockstep: boolean;
  /** The cycles after which code is translated, where the usual number will not do. */
  translateAfter?: number;
  tracer?: Tracer;
  /** What a custom instruction needs, if no unit of the system executes it. */
  describeMissingUnit?(word: number): string | undefined;
}

/** What the components of one simulation share. */
export class Machine {
  readonly scheduler: Scheduler = new Scheduler();
  private readonly services: Map<unknown, unknown> = new Map();

  constructor(readonly options: MachineOptions) {}

  random(stream: string): Random {
    return new Random(this.options.seed, stream);
  }

  /** Nothing, unless the run is traced. */
  lane(spec: LaneSpec): Lane | undefined {
    return this.options.tracer?.lane(spec);
  }

  /** This machine's one instance of a class, made on first use. */
  shared<T>(service: new () => T): T {
    if (!this.services.has(service)) this.services.set(service, new service());
    return this.services.get(service) as T;
  }
}
