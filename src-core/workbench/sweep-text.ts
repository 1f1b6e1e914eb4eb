import { plural } from '../common/text';
import type { BatchExport, BatchMerge, SweepPreview } from './api';

/* How the window and the command line speak of sweeps. */

export function describePreview({ total, toRun, finished, invalidCount }: SweepPreview): string {
  const counts = [
    [toRun, 'to run'],
    [finished, 'finished already'],
    [total - toRun - finished - invalidCount, 'the same as another'],
    [invalidCount, 'invalid'],
  ] as const;
  const parts = counts
    .filter(([count]) => count > 0)
    .map(([count, what]) => `${count.toLocaleString('en')} ${what}`);
  return `${plural(total, 'point')}: ${parts.join(', ')}.`;
}

export function describeExport({ exported, unbuilt }: BatchExport, folder: string): string {
  const failures = unbuilt > 0 ? ` ${plural(unbuilt, 'point')} did not build.` : '';
  return `Wrote ${plural(exported, 'point')} to ${folder}.${failures} On the cluster, run submit.sh in it.`;
}

export function describeMerge({ merged, known, missing, foreign, damaged }: BatchMerge): string {
  return [
    `Merged ${plural(merged.length, 'result')}.`,
    known > 0 && `The project had ${known} already.`,
    missing > 0 && `Still missing: ${missing}. Running submit.sh again submits only those.`,
    foreign > 0 && `Passed over ${plural(foreign, 'point')} that this project does not have.`,
    damaged.length > 0 && `Damaged, to be deleted and submitted again: ${damaged.join(', ')}`,
  ]
    .filter(Boolean)
    .join(' ');
}
