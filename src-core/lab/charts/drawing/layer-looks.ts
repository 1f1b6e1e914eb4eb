import { CATALOGUE } from '../../../catalogue';
import type { Look } from '../../../common/figure';
import { channelsOf } from '../../../common/palette';
import { categoriesOf, CYCLE_LOOKS, type Category } from '../../../machine/system/looks';
import { colourOf, SERIES_COLOURS } from './style';

/** Colours nearer than this, as points in RGB, are taken for each other. */
const MIN_DISTANCE = 60;

const CATEGORIES: readonly Category[] = [
  ...categoriesOf(/core(s|\d+)\.cycles/, CYCLE_LOOKS),
  ...CATALOGUE.mechanisms.flatMap(({ categories }) => categories ?? []),
];

/** A formula stands for the category that its first term counts, however that is scaled. */
function categoryLook(formula: string): Look | undefined {
  const names = formula.split(/[-+−/÷]/)[0].match(/[\w.]+/g) ?? [];
  return CATEGORIES.find(({ metric }) => names.some((name) => metric.test(name)))?.look;
}

function areAlike(one: Look, other: Look): boolean {
  const [a, b] = [one, other].map((look) => channelsOf(colourOf(look, false)));
  return Math.hypot(...a.map((channel, at) => channel - b[at])) < MIN_DISTANCE;
}

/**
 * The looks of a stack's layers, given their formulas. A category has its own colour, unless an earlier
 * layer shows it too. The other layers take colours that are unlike those.
 */
export function layerLooks(formulas: readonly string[]): Look[] {
  const own = formulas
    .map(categoryLook)
    .map((look, at, all) => (all.indexOf(look) === at ? look : undefined));
  const taken = own.flatMap((look) => look ?? []);
  const isFree = (colour: number): boolean =>
    !taken.some((look) => look.colour === colour) &&
    (colour >= SERIES_COLOURS.length || !taken.some((look) => areAlike(look, { colour })));
  let next = 0;
  return own.map((look, at) => {
    if (!look) {
      while (!isFree(next)) next++;
      return { colour: next++ };
    }
    // Categories of two kinds may have the same hatching.
    const twin = taken.find(({ colour }) => colour === look.colour);
    return twin === look || !look.shade ? look : { ...look, colour: SERIES_COLOURS.length + at };
  });
}
