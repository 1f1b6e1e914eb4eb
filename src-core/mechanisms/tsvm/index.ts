import type { Mechanism } from '../../machine/system/mechanism';
import { tcsmComponent, tsvmCacheComponent, updateBusComponent } from './components';
import { BLOCKING_CATEGORIES, blockingFigures } from './figures';
import { tsvmTemplate } from './template';

export const tsvmMechanism: Mechanism = {
  components: [tsvmCacheComponent, updateBusComponent, tcsmComponent],
  templates: [tsvmTemplate],
  figures: blockingFigures,
  categories: BLOCKING_CATEGORIES,
};
