import type { Figure } from '../../common/figure';
import type { Measurements } from '../../machine/engine/metrics';
import { categoriesOf, looksOf } from '../../machine/system/looks';
import { CATEGORIES, PARTY_KEYS } from './activity';
import { CATEGORY_STATES } from './trace';

const LAYERS = ['Compute', 'Memory wait', 'Sync', 'Idle'];
const LOOKS = looksOf(CATEGORY_STATES);

export const ACTIVITY_CATEGORIES = categoriesOf(/sprcp\d*\.\w+/, LOOKS);

/** Where the time of each LSU and thread went. Those that never ran are left out. */
export function activityFigures({ metrics }: Measurements): Figure[] {
  const units = Object.keys(metrics).flatMap(
    (name) => /^sprcp(\d+)\.lsu\.idle$/.exec(name)?.[1] ?? [],
  );
  const parties = units
    .flatMap((unit) => PARTY_KEYS.map((key) => ({ unit, key })))
    .filter(({ unit, key }) => metrics[`sprcp${unit}.${key}.compute`] > 0);
  if (parties.length === 0) return [];
  const marks = parties.map(({ unit, key }, category) => {
    const parts = CATEGORIES.map((name) => metrics[`sprcp${unit}.${key}.${name}`]);
    return { category, series: 0, count: 1, value: parts.reduce((a, b) => a + b), parts };
  });
  const hidden = (100 * metrics['sprcp.latencyHidden']).toFixed(0);
  return [
    {
      kind: 'stacked',
      title: 'Where the SPRCPs’ cycles went',
      valueTitle: 'Cycles',
      xTitle: 'SPRCP and part',
      categoryTitle: 'Part',
      seriesTitle: '',
      categories: parties.map(
        ({ unit, key }) => `${unit}: ${key.replace('lsu', 'LSU').replace('thread', 'thread ')}`,
      ),
      series: [''],
      layers: LAYERS.map((name, layer) => ({ name, ...LOOKS[CATEGORIES[layer]] })),
      panels: [{ title: '', marks }],
      notes: [`Threads computed during ${hidden}% of the LSUs’ memory wait.`],
    },
  ];
}
