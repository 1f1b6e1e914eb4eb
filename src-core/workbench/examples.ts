import type { Settings } from '../machine/system/settings';

/** A template and a workload that make a first result. */
export interface Example {
  id: string;
  title: string;
  help: string;
  template: string;
  settings: Settings;
  workload: string;
}

export const EXAMPLES: readonly Example[] = [
  {
    id: 'matmul',
    title: 'Matrix multiply',
    help: 'A pthreads kernel on four cores with caches on a bus. See where the cycles go.',
    template: 'smp',
    settings: { cores: 4 },
    workload: 'matmul',
  },
  {
    id: 'false-sharing',
    title: 'False sharing',
    help: 'Eight counters in one cache line. Change the argument to 64 and run it again.',
    template: 'smp',
    settings: { cores: 8, interconnect: 'directory' },
    workload: 'false-sharing',
  },
  {
    id: 'philosophers',
    title: 'A deadlock, explained',
    help: 'Three philosophers and three forks. The run names who waits for what.',
    template: 'smp',
    settings: { cores: 4 },
    workload: 'philosophers',
  },
  {
    id: 'pe-fft',
    title: 'An FFT on 17 PEs',
    help: 'Messages through two levels of crossbars. See their latency and who sends to whom.',
    template: 'clusters',
    settings: { clusters: 4, pesPerCluster: 4, rootPes: 1 },
    workload: 'pe-fft',
  },
  {
    id: 'jacobi',
    title: 'Memory that synchronizes',
    help: 'A Jacobi solver whose threads pass values through TSVM caches.',
    template: 'tsvm',
    settings: { cores: 4 },
    workload: 'jacobi',
  },
  {
    id: 'priority-queue',
    title: 'Transactions in conflict',
    help: 'Eight HTM cores on one heap. See which instructions conflict, and what is rolled back.',
    template: 'htm',
    settings: { cores: 8 },
    workload: 'priority-queue',
  },
];
