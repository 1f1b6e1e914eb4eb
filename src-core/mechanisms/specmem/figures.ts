import type { Figure, Look } from '../../common/figure';
import type { Measurements } from '../../machine/engine/metrics';
import { categoriesOf, CYCLE_LOOKS, looksOf } from '../../machine/system/looks';
import { SPECULATION_STATES } from './trace';

const { kept, undone } = looksOf(SPECULATION_STATES);
const ENDS = {
  successes: { colour: 0 },
  'rollbacks.remoteWrite': { colour: 1 },
  'rollbacks.replacement': { colour: 2 },
  'rollbacks.expiring': { colour: 3 },
};

export const SPECULATION_CATEGORIES = categoriesOf(/specmem/, {
  ...ENDS,
  hiddenCycles: kept,
  wastedCycles: undone,
});

function bars(
  title: string,
  categoryTitle: string,
  valueTitle: string,
  values: Record<string, number>,
  categoryLooks: Look[],
): Figure {
  const marks = Object.values(values).map((value, category) => ({
    category,
    series: 0,
    count: 1,
    value,
  }));
  return {
    kind: 'bars',
    title,
    xTitle: '',
    valueTitle,
    categoryTitle,
    seriesTitle: '',
    categories: Object.keys(values),
    categoryLooks,
    series: [''],
    panels: [{ title: '', marks }],
    notes: [],
  };
}

export function speculationFigures({ metrics }: Measurements): Figure[] {
  if (!(metrics['specmem.speculations'] > 0)) return [];
  return [
    bars(
      'How speculations ended',
      'End',
      'Speculations',
      {
        Success: metrics['specmem.successes'],
        'Remote write': metrics['specmem.rollbacks.remoteWrite'],
        Replacement: metrics['specmem.rollbacks.replacement'],
        'Expiring line': metrics['specmem.rollbacks.expiring'],
      },
      Object.values(ENDS),
    ),
    bars(
      'Time between arriving at a barrier and its completion',
      'Use',
      'Cycles of all cores',
      {
        Hidden: metrics['specmem.hiddenCycles'],
        Wasted: metrics['specmem.wastedCycles'],
        Waiting: metrics['cores.cycles.barrier'],
      },
      [kept, undone, CYCLE_LOOKS.barrier],
    ),
  ];
}
