import { zeroCounts, type MetricSpec, type MetricTable } from '../../machine/engine/metrics';

/** The paper's cycle categories, in its order. */
export const PHASES = {
  nontrans: 'Outside transactions',
  goodtrans: 'In transactions, on work that was kept',
  badtrans: 'In transactions, on work that was rolled back',
  aborting: 'Walking the log and restoring registers',
  stall: 'Waiting for another transaction',
  backoff: 'Waiting after a rollback',
  barrier: 'Waiting at cw_barrier()',
} as const;

export type Phase = keyof typeof PHASES;

const aborts = (help: string): MetricSpec => ({ unit: 'rollbacks', help });

const COUNTED = {
  commits: { unit: 'transactions', help: 'Outermost transactions committed' },
  aborts: aborts('Rollbacks, whole or partial'),
  'aborts.conflict': aborts('Rollbacks that the conflict policy chose'),
  'aborts.explicit': aborts('Calls of cw_tx_abort()'),
  'aborts.overflow': aborts('Overflows while another transaction was irrevocable'),
  'aborts.progress': aborts(
    'Rollbacks to let a starved access, a lock’s holder or a waiting thread go on',
  ),
  'aborts.kernel': aborts('Rollbacks because another thread’s system call changed their data'),
  partialRollbacks: aborts('Rollbacks that stopped short of the outermost begin'),
  instructionsSaved: {
    unit: 'instructions',
    help: 'Instructions that partial rollbacks kept, and whole ones would have repeated',
  },
  instructionsUndone: { unit: 'instructions', help: 'Instructions that were rolled back' },
  checkpoints: { unit: 'checkpoints', help: 'Checkpoints taken after the outermost begin' },
  conflicts: {
    unit: 'conflicts',
    help: 'Accesses that its transactions refused, retries not counted',
  },
  falseConflicts: {
    unit: 'conflicts',
    help: 'Conflicts over a line that was only in the signature by aliasing',
  },
  loggedLines: { unit: 'lines', help: 'Old lines written to the undo log' },
  restoredLines: { unit: 'lines', help: 'Old lines written back from the undo log' },
  irrevocable: { unit: 'transactions', help: 'Transactions that became irrevocable' },
  overflows: {
    unit: 'transactions',
    help: 'Times that cache tags and their overflow buffer were not enough',
  },
} as const satisfies MetricTable;

export type HtmCounts = Record<keyof typeof COUNTED, number>;
export type AbortCause = Extract<keyof HtmCounts, `aborts.${string}`>;

export const freshCounts = (): HtmCounts => zeroCounts(COUNTED);

export const HTM_METRICS: MetricTable = {
  ...COUNTED,
  ...Object.fromEntries(
    Object.entries(PHASES).map(([name, help]) => [`time.${name}`, { unit: 'cycles', help }]),
  ),
};
