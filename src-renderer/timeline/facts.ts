import { fullNumber } from '@core/common/figure';
import { EVENT_LOOKS, stateColours } from '@core/common/palette';
import { plural } from '@core/common/text';
import type { EventKind } from '@core/common/tones';
import { percent } from '@core/inspect/profile/profile';
import {
  bucketAt,
  bucketSpan,
  describeSpan,
  intervalAt,
  isExact,
  lengthOf,
  NONE,
  type Recording,
  type Site,
  type Span,
} from '@core/inspect/recording/recording';
import { finestAt } from '@core/inspect/timeline/coverage';
import type { Row } from '@core/inspect/timeline/rows';
import { isDark } from '../page/theme';
import type { Spot, Timeline } from './timeline';

/** What there is to say of a place on the timeline. */
export interface Facts {
  title: string;
  /** Of its state, or else the kind of its event. */
  colour?: string;
  kind?: EventKind;
  when: string;
  text?: string;
  address?: string;
  span?: Span;
  /** The instructions involved, by the names of their lanes. */
  sites: { lane: string; site: Site }[];
  shares?: { label: string; colour: string; share: string }[];
}

function eventFacts({ event, recording }: NonNullable<Spot['found']>): Facts {
  const { kind, cycle, text, address, to } = event;
  const nameOf = (lane: number): string => recording.lanes[lane].name;
  const target = to && to.lane !== event.lane ? ` → ${nameOf(to.lane)}` : '';
  const ends = to && to.site !== event.site ? [event, to] : [event];
  return {
    title: EVENT_LOOKS[kind].label,
    kind,
    when: `${nameOf(event.lane)}${target}, cycle ${fullNumber(cycle)}${to && to.cycle !== cycle ? ` → ${fullNumber(to.cycle)}` : ''}`,
    text,
    address,
    sites: ends.flatMap(({ lane, site }) =>
      site === undefined ? [] : { lane: nameOf(lane), site: recording.sites[site] },
    ),
  };
}

function intervalFacts(recording: Recording, whole: Span, row: Row, cycle: number): Facts {
  const { name, states, intervals } = recording.lanes[row.lanes[0]];
  const at = intervalAt(intervals!, cycle);
  const state = intervals!.states[at];
  const span = { from: intervals!.starts[at], to: intervals!.starts[at + 1] ?? recording.to };
  const isCut =
    (span.from === recording.from && span.from > whole.from) ||
    (span.to === recording.to && span.to < whole.to);
  const site = recording.sites[intervals!.sites?.[at] ?? NONE];
  const cycles = isCut
    ? `at least ${plural(lengthOf(span), 'cycle')} around ${fullNumber(cycle)}`
    : `${plural(lengthOf(span), 'cycle')} from ${fullNumber(span.from)}`;
  return {
    title: states[state].label,
    colour: stateColours(states, isDark.value)[state],
    when: `${name}, ${cycles}`,
    text: recording.texts[intervals!.texts?.[at] ?? NONE],
    span,
    sites: site && states[state].tone !== 'idle' ? [{ lane: name, site }] : [],
  };
}

/** For a folded group, or where there are only buckets. */
function mixedFacts(
  recording: Recording,
  { group, lanes, label, kind }: Row,
  cycle: number,
): Facts {
  const bucket = bucketAt(recording, cycle);
  const exact = isExact(recording);
  const span = exact ? { from: cycle, to: cycle + 1 } : bucketSpan(recording, bucket);
  const sums = group.states.map(() => 0);
  for (const { intervals, buckets } of lanes.map((lane) => recording.lanes[lane])) {
    if (exact) sums[intervals!.states[intervalAt(intervals!, cycle)]]++;
    else buckets.forEach((cycles, state) => (sums[state] += cycles?.[bucket] ?? 0));
  }
  const colours = stateColours(group.states, isDark.value);
  return {
    title: kind === 'mean' ? group.name : label,
    when: exact ? `Cycle ${fullNumber(cycle)}` : `Cycles ${describeSpan(span)}`,
    sites: [],
    shares: [...sums.keys()]
      .filter((state) => sums[state] > 0)
      .sort((a, b) => sums[b] - sums[a])
      .map((state) => ({
        label: group.states[state].label,
        colour: colours[state],
        share: exact
          ? `${sums[state]} of ${lanes.length}`
          : percent(sums[state], lanes.length * lengthOf(span)),
      })),
  };
}

export function factsOf(timeline: Timeline, { row, cycle, found }: Spot): Facts {
  if (found) return eventFacts(found);
  const { run } = row.group;
  const { recordings, survey } = timeline.sources[run];
  const recording = finestAt(recordings.value, cycle);
  const whole = { from: 0, to: survey.value!.totalCycles };
  if (recording && isExact(recording) && row.kind === 'lane')
    return intervalFacts(recording, whole, row, cycle);
  if (recording) return mixedFacts(recording, row, cycle);
  const when =
    cycle < whole.to
      ? 'This cycle was not recorded.'
      : `The run ended at cycle ${fullNumber(whole.to)}.`;
  return { title: row.label, when, sites: [] };
}
