import { barrierComponent } from '../cpu/barrier';
import { coreComponent } from '../cpu/core-component';
import type { ComponentDefinition } from '../engine/component';
import type { MetricSpec } from '../engine/metrics';
import { cacheComponent } from '../memory/cache-component';
import { busComponent, directoryComponent } from '../memory/interconnect-components';
import { memoryComponent } from '../memory/memory-component';
import { drhpMechanism } from '../drhp';
import { htmMechanism } from '../htm';
import { networkMechanism } from '../network';
import { specMemMechanism } from '../specmem';
import { sprcpMechanism } from '../sprcp';
import { tsvmMechanism } from '../tsvm';
import type { Mechanism } from './mechanism';
import { smpTemplate } from './smp-template';

const sharedMemory: Mechanism = {
  components: [
    coreComponent,
    cacheComponent,
    memoryComponent,
    busComponent,
    directoryComponent,
    barrierComponent,
  ],
  templates: [smpTemplate],
};

export const MECHANISMS: readonly Mechanism[] = [
  sharedMemory,
  networkMechanism,
  tsvmMechanism,
  htmMechanism,
  specMemMechanism,
  sprcpMechanism,
  drhpMechanism,
];

/** Every kind of component, in the palette's order. */
export const CATALOGUE: readonly ComponentDefinition[] = MECHANISMS.flatMap(
  ({ components }) => components,
);

export function findDefinition(type: string): ComponentDefinition | undefined {
  return CATALOGUE.find((definition) => definition.type === type);
}

/** The figures that every run has, beside its components' metrics. */
export const RUN_METRICS: Readonly<Record<string, MetricSpec>> = {
  cycles: { unit: 'cycles', help: 'Length of the region of interest, or of the whole run' },
  instructions: { unit: 'instructions', help: 'Instructions retired by all cores' },
};

/** The unit and meaning of a metric such as `core0.l1d.hits`. */
export function describeMetric(name: string): MetricSpec | undefined {
  if (Object.hasOwn(RUN_METRICS, name)) return RUN_METRICS[name];
  for (const { metrics, metricPrefix } of CATALOGUE) {
    for (const [suffix, spec] of Object.entries(metrics)) {
      if (name.endsWith(`.${suffix}`) && metricPrefix.test(name.slice(0, -suffix.length - 1)))
        return spec;
    }
  }
  return undefined;
}

const GROUP_COLOURS: Readonly<Record<string, string>> = {
  Processors: '#2f63dd',
  Memory: '#0d8a6a',
  Interconnect: '#c26a08',
  Synchronization: '#9a4bc0',
};

export function groupColour({ group }: ComponentDefinition): string {
  return GROUP_COLOURS[group] ?? '#b83a6b';
}
