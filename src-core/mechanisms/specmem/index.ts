import type { Mechanism } from '../../machine/system/mechanism';
import {
  speculativeBarrierComponent,
  speculativeCacheComponent,
  speculativeL2Component,
} from './components';
import { SPECULATION_CATEGORIES, speculationFigures } from './figures';
import { specMemTemplate } from './template';

export const specMemMechanism: Mechanism = {
  components: [speculativeCacheComponent, speculativeL2Component, speculativeBarrierComponent],
  templates: [specMemTemplate],
  figures: speculationFigures,
  categories: SPECULATION_CATEGORIES,
};
