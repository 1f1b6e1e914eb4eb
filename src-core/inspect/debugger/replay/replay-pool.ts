import type { SimulationInput } from '../../../machine/system/simulation';
import { Replay, type Work } from './replay';

/** One for the state that is shown, and one for the activity around it. */
const SPARES = 2;

/** Going back means starting anew. Spare replays that wait somewhat behind make that quick. */
export class ReplayPool {
  private spares: Replay[] = [];

  constructor(private readonly input: SimulationInput) {}

  /** The nearest replay at or before a position: the caller's `own`, a spare, or a new one. */
  before(position: number, own: Replay | undefined): Replay {
    const usable = [own, ...this.spares].filter((each) => each && each.position <= position);
    const nearest = (usable as Replay[]).sort((a, b) => b.position - a.position).at(0);
    this.spares = this.spares.filter((spare) => spare !== nearest);
    return nearest ?? new Replay(this.input);
  }

  /** Brings the spares to `position`. One that is no further than `latest` is left where it is. */
  *refill(position: number, latest: number): Work {
    this.spares = this.spares.filter((spare) => spare.position <= latest);
    for (let index = 0; index < SPARES; index++)
      yield* (this.spares[index] ??= new Replay(this.input)).advance(position);
  }
}
