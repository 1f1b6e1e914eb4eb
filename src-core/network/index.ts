import type { Mechanism } from '../system/mechanism';

export const networkMechanism: Mechanism = { components: [], templates: [] };
