import type { Figure } from '../../common/figure';
import type { CustomInstructions } from '../cpu/function-unit';
import type { ComponentDefinition, SystemNode } from '../engine/component';
import type { Measurements } from '../engine/metrics';
import type { Category } from './looks';
import type { Template } from './template';

/** What one mechanism's folder adds to Corewright. The catalogue lists each once. */
export interface Mechanism {
  components: readonly ComponentDefinition[];
  templates: readonly Template[];
  instructions?: readonly CustomInstructions[];
  /** Figures about a whole system, which the canvas shows while it is edited. */
  facts?(nodes: readonly SystemNode[]): [label: string, value: string][];
  /** The charts of a single run. None, if the run did not use the mechanism. */
  figures?(run: Measurements): Figure[];
  /** What its charts and lanes have colours for. Charts of experiments then use the same. */
  categories?: readonly Category[];
}
