import { Catalogue } from './machine/system/catalogue';
import { sharedMemory } from './machine/system/shared-memory';
import { drhpMechanism } from './mechanisms/drhp';
import { htmMechanism } from './mechanisms/htm';
import { networkMechanism } from './mechanisms/network';
import { specMemMechanism } from './mechanisms/specmem';
import { sprcpMechanism } from './mechanisms/sprcp';
import { tsvmMechanism } from './mechanisms/tsvm';

/** Every component and template. The floors below are handed it, and never import it. */
export const CATALOGUE: Catalogue = new Catalogue([
  sharedMemory,
  networkMechanism,
  tsvmMechanism,
  htmMechanism,
  specMemMechanism,
  sprcpMechanism,
  drhpMechanism,
]);
