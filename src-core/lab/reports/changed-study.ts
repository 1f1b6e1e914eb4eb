import { judge, type JudgedClaim } from '../analysis/claims';
import type { Claim } from '../documents/claim';
import type { StudyRecord } from '../documents/report';
import type { Notice } from '../experiments/design';
import { isOriginalText } from '../studies/study-record';
import type { ReportSource } from './compose';

/* How a report and the command line speak of a study that is no longer as it was written. */

export const changedTitle = (title: string): string => `${title} (changed)`;

export function studyNotice({ title }: StudyRecord, changes: readonly string[]): Notice {
  return {
    about: 'study',
    text: `This study has been changed: it differs from “${title}” in its ${changes.join(' and ')}. The summary, notes and method that were written about the original are left out.`,
  };
}

/** `changed` is the study's record, if its notes no longer hold. */
export function judgeClaims(
  claims: readonly Claim[],
  source: Pick<ReportSource, 'dataset' | 'resolve'>,
  changed: StudyRecord | undefined,
): JudgedClaim[] {
  return claims.map((claim) => {
    const note = changed && isOriginalText(changed, claim.note) ? '' : claim.note;
    return judge({ ...source.resolve(claim), note }, (experiment) => source.dataset(experiment));
  });
}
