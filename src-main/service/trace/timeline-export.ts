import { InputError } from '@core/common/errors';
import { fullNumber } from '@core/common/figure';
import type { Limits } from '@core/inspect/recording/recorder';
import type { Span } from '@core/inspect/recording/recording';
import { VIEW_LIMITS } from '@core/inspect/recording/replay';
import { toTraceEvents } from '@core/inspect/timeline/perfetto';
import { drawTimeline, type PicturedRun } from '@core/inspect/timeline/picture';
import type { TimelineChoice, TraceFormat } from '@core/inspect/timeline/requests';
import type { TimelinePicture } from '@core/lab/reports/compose';
import type { Job, TracedRun } from './traced-run';

export type Choice = Omit<TimelineChoice, 'runs'>;

/** Keeps the file within what one JavaScript string can hold, twice over. */
const TRACE_FILE_LIMITS: Limits = { intervals: 1_000_000, events: 50_000, keepsBeginning: true };

/** The part of the chosen cycles that a run of this length has. */
export function chosenSpan({ from = 0, to = Infinity }: Choice, totalCycles: number): Span {
  if (from >= totalCycles)
    throw new InputError(
      `There is no cycle ${fullNumber(from)}: the run has ${fullNumber(totalCycles)}.`,
    );
  if (to <= from)
    throw new InputError(`The cycles must end after ${fullNumber(from)}, where they begin.`);
  return { from, to: Math.min(to, totalCycles) };
}

async function recordAll(
  runs: readonly TracedRun[],
  choice: Choice,
  limits: Limits,
  job: Job,
): Promise<{ span: Span; recorded: PicturedRun[] }> {
  const surveys = await Promise.all(
    runs.map((run) => run.survey({ ...job, report: () => undefined })),
  );
  const span = chosenSpan(choice, Math.max(...surveys.map(({ totalCycles }) => totalCycles)));
  const recorded: PicturedRun[] = [];
  for (const [index, run] of runs.entries()) {
    const { totalCycles, region } = surveys[index];
    // A run that has ended by then still has its lanes in the picture.
    const own = { from: Math.min(span.from, totalCycles), to: Math.min(span.to, totalCycles) };
    const report = (fraction: number): void => job.report((index + fraction) / runs.length);
    const recording = await run.record(own, limits, { ...job, report });
    recorded.push({ name: run.name, region, recording });
  }
  return { span, recorded };
}

export async function timelinePicture(
  runs: readonly TracedRun[],
  choice: Choice,
  job: Job,
): Promise<TimelinePicture> {
  const { span, recorded } = await recordAll(runs, choice, VIEW_LIMITS, job);
  const names = runs.map(({ name }) => name);
  return { picture: drawTimeline(recorded, span, choice), names, span };
}

function omissionsOf({ name, recording }: PicturedRun): string[] {
  const { exactUntil, to, events } = recording;
  const lateEvents = Object.entries(events)
    .filter(([, { listedUntil }]) => listedUntil < exactUntil)
    .map(([kind, { listedUntil }]): [string, number] => [`${kind} events`, listedUntil]);
  return [...(exactUntil < to ? [['intervals', exactUntil] as const] : []), ...lateEvents].map(
    ([what, cycle]) =>
      `${name} has too many ${what} for one file, which holds those before cycle ${fullNumber(cycle)}. Export the rest from there.`,
  );
}

export async function exportTimeline(
  runs: readonly TracedRun[],
  choice: Choice,
  format: TraceFormat,
  job: Job,
): Promise<{ bytes: Uint8Array; warnings: string[] }> {
  if (format === 'json') {
    const limits = { ...TRACE_FILE_LIMITS, intervals: TRACE_FILE_LIMITS.intervals / runs.length };
    const { recorded } = await recordAll(runs, choice, limits, job);
    return { bytes: Buffer.from(toTraceEvents(recorded)), warnings: recorded.flatMap(omissionsOf) };
  }
  const { picture } = await timelinePicture(runs, choice, job);
  if (format === 'svg') return { bytes: Buffer.from(picture.svg), warnings: [] };
  const { toPng } = await import('../export/print');
  return { bytes: await toPng(picture), warnings: [] };
}
