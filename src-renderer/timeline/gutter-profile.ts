import { shallowReactive } from 'vue';
import type { Profile } from '@core/inspect/profile/profile';
import type { DocumentOf } from '@core/lab/documents/documents';
import type { RunDetail } from '@core/lab/runs';
import { useProject } from '../stores/project';

export interface GutterProfile {
  run: RunDetail;
  profile: Profile;
}

const shown = shallowReactive(new Map<string, GutterProfile>());
const keyOf = ({ id }: DocumentOf<'program'>): string => `${useProject().file.path} ${id}`;

/** The profile that a program's editor shows beside its lines, if it shows one. */
export const gutterProfileOf = (program: DocumentOf<'program'>): GutterProfile | undefined =>
  shown.get(keyOf(program));

export function showInGutter(
  program: DocumentOf<'program'>,
  run: RunDetail,
  profile: Profile,
): void {
  shown.set(keyOf(program), { run, profile });
}

export function clearGutter(program: DocumentOf<'program'>): void {
  shown.delete(keyOf(program));
}
