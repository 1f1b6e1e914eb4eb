import type { MetricTable } from '../../machine/engine/metrics';

export const SPECMEM_METRICS = {
  barriers: { unit: 'barriers', help: 'Barriers completed' },
  speculations: { unit: 'speculations', help: 'Times that a core ran on past a barrier' },
  successes: {
    unit: 'speculations',
    help: 'Speculations that lasted until their barrier completed',
  },
  rollbacks: { unit: 'speculations', help: 'Speculations that failed' },
  'rollbacks.remoteWrite': {
    unit: 'speculations',
    help: 'Failed because another core wrote a line that they had used',
  },
  'rollbacks.replacement': {
    unit: 'speculations',
    help: 'Failed because a line that they had used was to be replaced',
  },
  'rollbacks.expiring': {
    unit: 'speculations',
    help: 'Failed at an access to a line that another core had written speculatively',
  },
  wastedCycles: { unit: 'cycles', help: 'Time that failed speculations ran, summed over cores' },
  hiddenCycles: {
    unit: 'cycles',
    help: 'Barrier wait that successful speculations spent running, summed over cores',
  },
  criticalMissCycles: {
    unit: 'cycles',
    help: 'For each barrier, the data memory stalls of the last core to arrive, since the barrier before',
  },
} as const satisfies MetricTable;

export type SpecMemCounts = Record<keyof typeof SPECMEM_METRICS, number>;
