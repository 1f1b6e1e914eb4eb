import type { Measurements } from '../engine/metrics';
import type { Figure } from '../experiment/figure/figure';
import type { Mechanism } from '../system/mechanism';
import {
  speculativeBarrierComponent,
  speculativeCacheComponent,
  speculativeL2Component,
} from './components';
import { specMemTemplate } from './template';

function bars(
  title: string,
  categoryTitle: string,
  valueTitle: string,
  values: Record<string, number>,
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
    series: [''],
    panels: [{ title: '', marks }],
    notes: [],
  };
}

function figures({ metrics }: Measurements): Figure[] {
  if (!(metrics['specmem.speculations'] > 0)) return [];
  return [
    bars('How speculations ended', 'End', 'Speculations', {
      Success: metrics['specmem.successes'],
      'Remote write': metrics['specmem.rollbacks.remoteWrite'],
      Replacement: metrics['specmem.rollbacks.replacement'],
      'Expiring line': metrics['specmem.rollbacks.expiring'],
    }),
    bars('Time between arriving at a barrier and its completion', 'Use', 'Cycles of all cores', {
      Hidden: metrics['specmem.hiddenCycles'],
      Wasted: metrics['specmem.wastedCycles'],
      Waiting: metrics['cores.cycles.barrier'],
    }),
  ];
}

export const specMemMechanism: Mechanism = {
  components: [speculativeCacheComponent, speculativeL2Component, speculativeBarrierComponent],
  templates: [specMemTemplate],
  figures,
};
