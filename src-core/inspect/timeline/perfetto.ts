import { hex } from '../../common/errors';
import {
  holds,
  NONE,
  placeOf,
  type Moment,
  type RecordedLane,
  type Recording,
  type Site,
} from '../recording/recording';

/*
 * The Trace Event Format, which Perfetto and Chrome's tracing page read. A group of lanes is a
 * process, a lane is a thread, and a cycle is a microsecond, the format's own unit.
 */

export interface NamedRecording {
  /** Tells runs apart, where there are several. */
  name: string;
  recording: Recording;
}

interface Track {
  pid: number;
  tid: number;
}

function argumentsOf(site: Site | undefined): object {
  return site ? { source: placeOf(site), function: site.function, pc: hex(site.pc) } : {};
}

/** Intervals in a row that have the same state and source line make one slice. Idle ones make none. */
function* slices(recording: Recording, lane: RecordedLane, track: Track): Generator<object> {
  const { starts, states, sites, texts } = lane.intervals!;
  const siteOf = (at: number): Site | undefined => recording.sites[sites?.[at] ?? NONE];
  const continues = (at: number, first: number): boolean =>
    states[at] === states[first] &&
    (texts?.[at] ?? NONE) === NONE &&
    (['file', 'line', 'function'] as const).every(
      (field) => siteOf(at)?.[field] === siteOf(first)?.[field],
    );
  for (let first = 0, next = 1; first < starts.length; first = next++) {
    while (next < starts.length && continues(next, first)) next++;
    const { label, tone } = lane.states[states[first]];
    if (tone === 'idle') continue;
    yield {
      ph: 'X',
      name: label,
      cat: tone,
      ...track,
      ts: starts[first],
      dur: (starts[next] ?? recording.exactUntil) - starts[first],
      args: { detail: recording.texts[texts?.[first] ?? NONE], ...argumentsOf(siteOf(first)) },
    };
  }
}

function* traceEvents(runs: readonly NamedRecording[]): Generator<object> {
  let [pid, tid, flow] = [0, 0, 0];
  for (const { name: run, recording } of runs) {
    const { lanes, sites } = recording;
    const processes = new Map<string, number>();
    const tracks: Track[] = [];
    for (const { group, name } of lanes) {
      if (!processes.has(group)) {
        processes.set(group, ++pid);
        const title = runs.length > 1 ? `${run}: ${group}` : group;
        yield { ph: 'M', name: 'process_name', pid, args: { name: title } };
        yield { ph: 'M', name: 'process_sort_index', pid, args: { sort_index: pid } };
      }
      // A thread with its process's number would be taken for that process's main thread.
      const track = { pid: processes.get(group)!, tid: 1000 + tid++ };
      tracks.push(track);
      yield { ph: 'M', name: 'thread_name', ...track, args: { name } };
      yield { ph: 'M', name: 'thread_sort_index', ...track, args: { sort_index: track.tid } };
    }
    for (const [index, lane] of lanes.entries()) yield* slices(recording, lane, tracks[index]);

    // A flow binds to slices, so each end of an arrow gets one of no length.
    const span = { from: recording.from, to: recording.exactUntil };
    for (const event of Object.values(recording.events).flatMap(({ listed }) => listed)) {
      if (!holds(span, event.cycle)) continue;
      const { kind, text, address, to } = event;
      const end = ({ lane, cycle, site }: Moment, name: string): object => ({
        ph: 'X',
        name,
        cat: 'event',
        ...tracks[lane],
        ts: cycle,
        dur: 0,
        args: { text, address, ...argumentsOf(sites[site ?? NONE]) },
      });
      if (!to) {
        yield end(event, kind);
        continue;
      }
      // A flow cannot lead back in time, as the arrow of a rollback does.
      const ends = [end(event, kind), end(to, `${kind} (target)`)];
      const [first, second] = to.cycle < event.cycle ? ends.reverse() : ends;
      yield { ...first, bind_id: ++flow, flow_out: true };
      yield { ...second, bind_id: flow, flow_in: true };
    }
  }
}

export function toTraceEvents(runs: readonly NamedRecording[]): string {
  const lines = Array.from(traceEvents(runs), (event) => JSON.stringify(event));
  const note = JSON.stringify({ producer: 'Corewright', time: 'One microsecond is one cycle.' });
  return `{"otherData":${note},"traceEvents":[\n${lines.join(',\n')}\n]}\n`;
}
