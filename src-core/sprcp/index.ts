import type { Mechanism } from '../system/mechanism';
import { sprcpComponent } from './component';
import { activityFigures } from './figures';
import { sprcpTemplate } from './template';

export const sprcpMechanism: Mechanism = {
  components: [sprcpComponent],
  templates: [sprcpTemplate],
  figures: activityFigures,
};
