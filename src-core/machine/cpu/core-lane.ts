import type { Shade, Tone } from '../../common/tones';
import type { LaneSpec } from '../engine/trace';
import { CYCLE_CATEGORIES, Spent } from './cycle-categories';

const TONES: Readonly<Record<(typeof CYCLE_CATEGORIES)[number]['name'], Tone>> = {
  busy: 'busy',
  loadUse: 'pipeline',
  branch: 'pipeline',
  execute: 'pipeline',
  fetch: 'fetch',
  memory: 'memory',
  sync: 'waiting',
  barrier: 'waiting',
  system: 'system',
  idle: 'idle',
};

/** Of waiting at the hardware barrier, on any lane. */
export const BARRIER_SHADE: Shade = { tone: 'waiting', step: 1 };

/** A core's lane has the cycle categories for its states. */
export function coreLane(kind: string, number: number): LaneSpec {
  return {
    name: `${kind} ${number}`,
    group: `${kind}s`,
    states: CYCLE_CATEGORIES.map(({ name, label }) => ({
      label,
      tone: TONES[name],
      ...(name === 'barrier' && { shade: BARRIER_SHADE }),
      metric: `core${number}.cycles.${name}`,
    })),
    initial: Spent.Idle,
    core: number,
  };
}
