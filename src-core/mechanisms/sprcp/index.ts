import type { Mechanism } from '../../machine/system/mechanism';
import { sprcpComponent } from './component';
import { ACTIVITY_CATEGORIES, activityFigures } from './figures';
import { sprcpTemplate } from './template';

export const sprcpMechanism: Mechanism = {
  components: [sprcpComponent],
  templates: [sprcpTemplate],
  figures: activityFigures,
  categories: ACTIVITY_CATEGORIES,
};
