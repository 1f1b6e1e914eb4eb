import { Fifo } from './fifo';
import { Lru } from './lru';
import { TreePlru } from './plru';
import type { PolicyClass } from './policy';
import { RandomChoice } from './random';

export const POLICIES = {
  lru: Lru,
  plru: TreePlru,
  fifo: Fifo,
  random: RandomChoice,
} as const satisfies Record<string, PolicyClass>;

export type ReplacementName = keyof typeof POLICIES;

export const REPLACEMENTS = Object.keys(POLICIES) as readonly ReplacementName[];
