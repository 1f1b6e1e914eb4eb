import { findCustom } from '../cpu/function-unit';
import type { ComponentDefinition } from '../engine/component';
import type { MetricSpec } from '../engine/metrics';
import type { Mechanism } from './mechanism';
import type { Template } from './template';

/** The figures that every run has, beside its components' metrics. */
export const RUN_METRICS: Readonly<Record<string, MetricSpec>> = {
  cycles: { unit: 'cycles', help: 'Length of the region of interest, or of the whole run' },
  instructions: { unit: 'instructions', help: 'Instructions retired by all cores' },
};

/** The kinds of component that systems can be made of. `src-core/catalogue.ts` has the one in use. */
export class Catalogue {
  /** In the palette's order. */
  readonly components: readonly ComponentDefinition[];
  readonly templates: readonly Template[];

  constructor(readonly mechanisms: readonly Mechanism[]) {
    this.components = mechanisms.flatMap(({ components }) => components);
    this.templates = mechanisms.flatMap(({ templates }) => templates);
  }

  findDefinition(type: string): ComponentDefinition | undefined {
    return this.components.find((definition) => definition.type === type);
  }

  findTemplate(name: string): Template | undefined {
    return this.templates.find((template) => template.name === name);
  }

  /** The hardware that a custom instruction needs, if any mechanism has that encoding. */
  describeMissingUnit(word: number): string | undefined {
    const all = this.mechanisms.flatMap(({ instructions }) => instructions ?? []);
    return findCustom(all, word)?.needs;
  }

  /** The unit and meaning of a metric such as `core0.l1d.hits`. */
  describeMetric(name: string): MetricSpec | undefined {
    if (Object.hasOwn(RUN_METRICS, name)) return RUN_METRICS[name];
    for (const { metrics, metricPrefix } of this.components) {
      for (const [suffix, spec] of Object.entries(metrics)) {
        if (name.endsWith(`.${suffix}`) && metricPrefix.test(name.slice(0, -suffix.length - 1)))
          return spec;
      }
    }
    return undefined;
  }
}
