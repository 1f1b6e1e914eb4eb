/** What a state means to the reader of a timeline, and so its colour. */
export type Tone =
  | 'busy'
  | 'pipeline'
  | 'fetch'
  | 'memory'
  | 'waiting'
  | 'transfer'
  | 'speculative'
  | 'wasted'
  | 'system'
  | 'idle';

/** One of a tone's colours. */
export interface Shade {
  tone: Tone;
  step: number;
}

/** Something that is drawn in a tone. */
export interface Toned {
  tone: Tone;
  /** For a state that another kind of lane shows too. Otherwise its tone's next shade is taken. */
  shade?: Shade;
}

export const EVENT_KINDS = [
  'message',
  'release',
  'conflict',
  'abort',
  'rollback',
  'commit',
  'block',
] as const;
export type EventKind = (typeof EVENT_KINDS)[number];
