import type { Mechanism } from '../system/mechanism';

export const tsvmMechanism: Mechanism = { components: [], templates: [] };
