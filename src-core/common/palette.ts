import type { EventKind, Shade, Tone, Toned } from './tones';

/** The colours of states, in every view and chart. The hues are Okabe and Ito's. */
const SHADES: Readonly<Record<Exclude<Tone, 'idle'>, readonly string[]>> = {
  busy: ['#1fa67a', '#7fd1b2', '#0b6b4d'],
  pipeline: ['#a9d8a0', '#d6d97a', '#8a9a3a'],
  fetch: ['#e9d44a', '#b8a21c'],
  memory: ['#eb9a1e', '#f5c67c', '#b06e05'],
  waiting: ['#c883b4', '#8f5aa8', '#e3b9d6'],
  transfer: ['#2b7fc4', '#8db9e2', '#17558a'],
  speculative: ['#62bdee', '#b0def7', '#2f93c9'],
  wasted: ['#d9442e', '#f0937f', '#962414'],
  system: ['#7d8796', '#aab2c0', '#566070'],
};
const IDLE_SHADES = { light: ['#eef0f4', '#dde1e8'], dark: ['#262c36', '#343c4a'] };

/** States of a lane that share a tone take its shades in turn. */
export function shadesOf(states: readonly Toned[]): Shade[] {
  return states.map(
    ({ tone, shade }, index) =>
      shade ?? { tone, step: states.slice(0, index).filter((state) => state.tone === tone).length },
  );
}

export function shadeColour({ tone, step }: Shade, dark: boolean): string {
  const colours = tone === 'idle' ? IDLE_SHADES[dark ? 'dark' : 'light'] : SHADES[tone];
  return colours[step % colours.length];
}

export function stateColours(states: readonly Toned[], dark: boolean): string[] {
  return shadesOf(states).map((shade) => shadeColour(shade, dark));
}

export function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

export function inkOn(colour: string): string {
  const [red, green, blue] = channelsOf(colour);
  return 0.3 * red + 0.59 * green + 0.11 * blue < 125 ? '#ffffff' : '#10151d';
}

interface EventLook {
  label: string;
  plural: string;
  light: string;
  dark: string;
  /** SVG path data about the origin, 10 across. Shapes differ, so that colour is not needed. */
  shape: string;
}

/** Later kinds are drawn over earlier ones. */
export const EVENT_LOOKS: Readonly<Record<EventKind, EventLook>> = {
  commit: {
    label: 'Commit',
    plural: 'Commits',
    light: '#0b5d42',
    dark: '#9af0c8',
    shape: 'M-3 -3H3V3H-3Z',
  },
  block: {
    label: 'Block',
    plural: 'Blocks',
    light: '#6b2f82',
    dark: '#e9c2fb',
    shape: 'M-2 -4.5H2V4.5H-2Z',
  },
  message: {
    label: 'Message',
    plural: 'Messages',
    light: '#173a8f',
    dark: '#b9ceff',
    shape: 'M-3 0A3 3 0 1 0 3 0A3 3 0 1 0 -3 0Z',
  },
  release: {
    label: 'Release',
    plural: 'Releases',
    light: '#1c2330',
    dark: '#f2f4f8',
    shape: 'M-3 -4L4 0L-3 4Z',
  },
  conflict: {
    label: 'Conflict',
    plural: 'Conflicts',
    light: '#8a4b00',
    dark: '#ffd08a',
    shape: 'M0 -4.5L4.5 0L0 4.5L-4.5 0Z',
  },
  rollback: {
    label: 'Rollback',
    plural: 'Rollbacks',
    light: '#a3125f',
    dark: '#ff9fd0',
    shape: 'M4 -4.5L-4.5 0L4 4.5Z',
  },
  abort: {
    label: 'Abort',
    plural: 'Aborts',
    light: '#c2150a',
    dark: '#ff7b6e',
    shape: 'M-5 -3L-3 -5L0 -2L3 -5L5 -3L2 0L5 3L3 5L0 2L-3 5L-5 3L-2 0Z',
  },
};

export const KINDS_IN_DRAWING_ORDER = Object.keys(EVENT_LOOKS) as EventKind[];

/** From idle to fully used. They darken steadily after the first, and show on either theme. */
export const USE_COLOURS = ['#a9bdd6', '#f2c94c', '#ee8a2b', '#d9442e', '#a3125f'];

export function useColour(use: number): string {
  const place = use * (USE_COLOURS.length - 1);
  const [below, above] = [Math.floor, Math.ceil].map((round) =>
    channelsOf(USE_COLOURS[round(place)]),
  );
  const mixed = below.map((channel, at) =>
    Math.round(channel + (above[at] - channel) * (place % 1)),
  );
  return `#${mixed.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}
