import type { Figure } from '../../common/figure';
import type { Measurements } from '../../machine/engine/metrics';
import { categoriesOf, looksOf } from '../../machine/system/looks';
import { PHASES, type Phase } from './metrics';
import { PHASE_STATES } from './trace';

const LOOKS = looksOf(PHASE_STATES);
export const PHASE_CATEGORIES = categoriesOf(/(htm|core(s|\d+))\.time/, LOOKS);

export function phaseFigures({ metrics }: Measurements): Figure[] {
  if (!(metrics['htm.commits'] + metrics['htm.aborts'] > 0)) return [];
  const cores = Object.keys(metrics).flatMap(
    (name) => /^core(\d+)\.commits$/.exec(name)?.[1] ?? [],
  );
  const phases = Object.keys(PHASES) as Phase[];
  const marks = cores.map((core, category) => ({
    category,
    series: 0,
    count: 1,
    value: metrics[`core${core}.cycles`],
    parts: phases.map((phase) => metrics[`core${core}.time.${phase}`]),
  }));
  return [
    {
      kind: 'stacked',
      title: 'Cycles in and around transactions',
      xTitle: 'Core',
      valueTitle: 'Cycles',
      categoryTitle: 'Core',
      seriesTitle: '',
      categories: cores,
      series: [''],
      layers: phases.map((name) => ({ name, ...LOOKS[name] })),
      panels: [{ title: '', marks }],
      notes: [],
    },
  ];
}
