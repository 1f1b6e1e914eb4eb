import type { Measurements } from '../engine/metrics';
import type { Figure } from '../experiment/figure/figure';
import type { Mechanism } from '../system/mechanism';
import { htmCoreComponent } from './htm-core';
import { PHASES } from './metrics';
import { htmTemplate } from './template';

function figures({ metrics }: Measurements): Figure[] {
  if (!(metrics['htm.commits'] + metrics['htm.aborts'] > 0)) return [];
  const cores = Object.keys(metrics).flatMap(
    (name) => /^core(\d+)\.commits$/.exec(name)?.[1] ?? [],
  );
  const phases = Object.keys(PHASES);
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
      layers: phases.map((name, colour) => ({ name, colour })),
      panels: [{ title: '', marks }],
      notes: [],
    },
  ];
}

export const htmMechanism: Mechanism = {
  components: [htmCoreComponent],
  templates: [htmTemplate],
  figures,
};
