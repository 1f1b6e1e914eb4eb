import type { Look } from '../../../common/figure';
import { shadeColour } from '../../../common/palette';
import { inkOf } from '../../../common/picture';

export interface FigureStyle {
  width: number;
  dark: boolean;
  /** Hatches bars, so that they can be told apart in greyscale. */
  patterns: boolean;
  /** Draws the title and the notes into the picture. A page may set them as text instead. */
  captioned: boolean;
}

/** Okabe and Ito's palette for colour-blind readers, two of Tol's colours, and a grey. */
export const SERIES_COLOURS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#d55e00',
  '#e6d635',
  '#882255',
  '#999933',
  '#b4bac4',
];
/** Cividis, which keeps its order in greyscale and for colour-blind readers. */
export const HEAT_COLOURS = ['#00204d', '#414d6b', '#7c7b78', '#bcaf6f', '#ffea46'];
const SYMBOLS = [
  'circle',
  'rect',
  'triangle',
  'diamond',
  'emptyCircle',
  'emptyRect',
  'emptyTriangle',
];

const stripes = (degrees: number, gap: number): object => ({
  dashArrayX: [1, 0],
  dashArrayY: [1, gap],
  rotation: (degrees * Math.PI) / 180,
});
const dots = (gap: number): object => ({
  symbol: 'circle',
  dashArrayX: [
    [2, gap],
    [0, gap / 2 + 1, 2, gap / 2 - 1],
  ],
  dashArrayY: [2, gap / 2],
});
const PATTERNS = [
  undefined,
  stripes(45, 5),
  dots(6),
  stripes(-45, 5),
  stripes(0, 4),
  stripes(90, 4),
  stripes(45, 2),
  dots(2),
  stripes(-45, 2),
];

export const colourOf = ({ colour, shade }: Look, dark: boolean): string =>
  shade ? shadeColour(shade, dark) : SERIES_COLOURS[colour % SERIES_COLOURS.length];
export const symbolOf = (index: number): string => SYMBOLS[index % SYMBOLS.length];
export const dashesOf = (index: number): number[] | 'solid' =>
  index % 4 === 0
    ? 'solid'
    : [
        [8, 4],
        [2, 3],
        [10, 3, 2, 3],
      ][(index % 4) - 1];

function isDarkColour(colour: string): boolean {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
}

/** Past the last colour, patterns are needed on any screen. Idle time is too pale to go unframed. */
export function fillOf(look: Look, { patterns, dark }: FigureStyle): object {
  const color = colourOf(look, dark);
  const ink = inkOf(dark);
  const isIdle = look.shade?.tone === 'idle';
  const isHatched = !isIdle && (patterns || (!look.shade && look.colour >= SERIES_COLOURS.length));
  const pattern = isHatched ? PATTERNS[look.colour % PATTERNS.length] : undefined;
  return {
    color,
    decal: pattern && {
      ...pattern,
      color: isDarkColour(color) ? 'rgba(255, 255, 255, 0.8)' : 'rgba(0, 0, 0, 0.6)',
    },
    borderColor: patterns ? ink.text : ink.faint,
    borderWidth: patterns || isIdle ? 0.5 : 0,
  };
}
