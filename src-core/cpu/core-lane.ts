import type { LaneSpec, Tone } from '../engine/trace';
import { CYCLE_CATEGORIES, Spent } from './timing';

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

/** A core's lane has the cycle categories for its states. */
export function coreLane(kind: string, number: number): LaneSpec {
  return {
    name: `${kind} ${number}`,
    group: `${kind}s`,
    states: CYCLE_CATEGORIES.map(({ name, label }) => ({
      label,
      tone: TONES[name],
      metric: `core${number}.cycles.${name}`,
    })),
    initial: Spent.Idle,
    core: number,
  };
}
