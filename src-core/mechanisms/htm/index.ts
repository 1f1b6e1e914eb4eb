import type { Mechanism } from '../../machine/system/mechanism';
import { PHASE_CATEGORIES, phaseFigures } from './figures';
import { htmCoreComponent } from './htm-core';
import { htmTemplate } from './template';

export const htmMechanism: Mechanism = {
  components: [htmCoreComponent],
  templates: [htmTemplate],
  figures: phaseFigures,
  categories: PHASE_CATEGORIES,
};
