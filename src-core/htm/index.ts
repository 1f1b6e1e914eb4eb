import type { Mechanism } from '../system/mechanism';

export const htmMechanism: Mechanism = { components: [], templates: [] };
