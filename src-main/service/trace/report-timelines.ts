import { InputError, messageOf } from '@core/common/errors';
import type { TimelineChoice } from '@core/inspect/timeline/requests';
import type { Report } from '@core/lab/documents/report';
import type { DrawnTimelines, TimelinePicture } from '@core/lab/reports/compose';
import { timelinePicture } from './timeline-export';
import type { StoredRuns } from './traced-run';

interface Drawing {
  controller: AbortController;
  done: Promise<void>;
  outcome?: TimelinePicture | string;
}

const timelinesOf = ({ blocks }: Report): TimelineChoice[] =>
  blocks.filter((block) => block.type === 'timeline');

/** The timelines of one report. Each is recorded once, and kept for as long as the report has it. */
export class ReportTimelines {
  private drawings: Map<string, Drawing> = new Map();
  /** They are recorded one after another, however many there are. */
  private latest: Promise<void> = Promise.resolve();

  /** `onDrawn` hears of the runs of each timeline that has become ready. */
  constructor(
    private readonly runs: StoredRuns,
    private readonly onDrawn: (runs: number[]) => void = () => undefined,
  ) {}

  /** Starts on the report's timelines, and gives what there is of them so far. */
  preview(report: Report): DrawnTimelines {
    const earlier = this.drawings;
    const drawings = new Map<string, Drawing>();
    for (const choice of timelinesOf(report)) {
      const key = JSON.stringify(choice);
      drawings.set(key, drawings.get(key) ?? earlier.get(key) ?? this.draw(choice));
    }
    for (const [key, { controller }] of earlier) if (!drawings.has(key)) controller.abort();
    this.drawings = drawings;
    return (choice) => {
      // Refuses a run that has been deleted since.
      for (const id of choice.runs) this.runs.get(id);
      const { outcome } = drawings.get(JSON.stringify(choice))!;
      if (typeof outcome === 'string') throw new InputError(outcome);
      return outcome;
    };
  }

  async complete(report: Report): Promise<DrawnTimelines> {
    const drawn = this.preview(report);
    await Promise.all([...this.drawings.values()].map(({ done }) => done));
    return drawn;
  }

  private draw(choice: TimelineChoice): Drawing {
    const controller = new AbortController();
    const { signal } = controller;
    const work = async (): Promise<TimelinePicture> => {
      const runs = choice.runs.map((id) => this.runs.get(id));
      return timelinePicture(runs, choice, { signal, report: () => undefined });
    };
    const drawing: Drawing = {
      controller,
      done: (this.latest = this.latest
        .then(work)
        .catch((error: unknown) =>
          signal.aborted ? 'It was changed meanwhile.' : messageOf(error),
        )
        .then((outcome) => {
          drawing.outcome = outcome;
          if (!signal.aborted) this.onDrawn(choice.runs);
        })),
    };
    return drawing;
  }
}
