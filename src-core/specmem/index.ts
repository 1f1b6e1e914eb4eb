import type { Mechanism } from '../system/mechanism';

export const specMemMechanism: Mechanism = { components: [], templates: [] };
