import type { Arena } from '../engine/arena';
import type { HitTable } from './hit-table';
import type { PrivateLevel } from './level';

/** A level whose hits a core takes on its own, in the interpreter. */
export interface FirstLevel extends PrivateLevel {
  readonly hitCycles: number;
  readonly hitData: DataView;
  /** The core adds its hits here when it settles. */
  readonly counts: { hits: number; misses?: number };
  /** Call it before `hitData`, since it may move the data into the arena. */
  exposeHits(arena: Arena): HitTable;
  /** Enters the line of the access just made in the hit table. */
  openHits(address: number, mayWrite: boolean): void;
}

export const isFirstLevel = (level: PrivateLevel): level is FirstLevel => 'exposeHits' in level;
