import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { makeProgram } from '@core/common/program';
import { profileOf } from '@core/inspect/profile/profile';
import { packRecording, unpackRecording } from '@core/inspect/recording/packing';
import { isExact, nameSpan } from '@core/inspect/recording/recording';
import { recordRun, surveyRun, VIEW_LIMITS } from '@core/inspect/recording/replay';
import { measuredUse, useAround } from '@core/inspect/recording/use';
import { Axis } from '@core/inspect/timeline/axis';
import { piecesOf } from '@core/inspect/timeline/coverage';
import { Explorer } from '@core/inspect/timeline/explorer';
import { arrowsOf, marksOf } from '@core/inspect/timeline/marks';
import { toTraceEvents } from '@core/inspect/timeline/perfetto';
import { drawTimeline } from '@core/inspect/timeline/picture';
import { groupsOf, layOutRows, rowsByLane } from '@core/inspect/timeline/rows';
import { Shader } from '@core/inspect/timeline/shading';
import { runFigures } from '@core/lab/charts/run-figures';
import { Simulation } from '@core/machine/system/simulation';
import { execute } from '@main/service/workers/execute';
import { buildWorkload } from '../../../support/accelerators';
import { cli } from '../../../support/cli';
import { buildFiles, scratch, smp, template } from '../../../support/guest';
import { simulate } from '../../../support/simulation';
import { traced } from '../../../support/trace-recorder';
import { openWorkbench } from '../../../support/workbench';

function complete(steps) {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

const record = (input, span, limits = {}) =>
  complete(recordRun(input, span, { ...VIEW_LIMITS, ...limits }));
const sum = (values) => [...values].reduce((total, value) => total + value, 0);

function prepared(name, settings, workload, args) {
  let made;
  return () =>
    (made ??= buildWorkload(workload).then((elf) => {
      const input = { system: template(name, settings), elf, args };
      const survey = complete(surveyRun(input));
      const whole = { from: 0, to: survey.totalCycles };
      return { input, survey, whole, plain: simulate(input), overview: record(input, whole) };
    }));
}

const contention = prepared('htm', { cores: 4 }, 'contention', ['-n', '40']);

/** The state of a lane in every cycle of a span. */
function statesIn({ starts, states }, { from, to }) {
  const cycles = new Uint8Array(to - from);
  starts.forEach((start, at) => cycles.fill(states[at], Math.max(0, start - from)));
  return Buffer.from(cycles).toString('hex');
}

describe.each([
  ['transactions', contention],
  ['a bus', prepared('smp', { cores: 3 }, 'false-sharing', ['4', '150'])],
  ['messages', prepared('clusters', { clusters: 2, pesPerCluster: 2 }, 'all-to-all', ['8'])],
  ['a TSVM', prepared('tsvm', { cores: 3 }, 'doacross-int', [])],
  ['speculative caches', prepared('specmem', { cores: 3 }, 'imbalance', ['30', '1', '2'])],
])('a recording of %s', (_, run) => {
  it('finds in the region of interest the use that its survey found', async () => {
    const { input, survey, whole } = await run();
    const span = survey.region ?? whole;
    const { nodes } = useAround(record(input, span).use, span);
    for (const [id, { node }] of Object.entries(measuredUse(survey).nodes))
      expect(node, id).toBeCloseTo(nodes[id].node, 2);
  });

  it('changes no result, wherever the cores begin and cease to be watched', async () => {
    const { input, whole, plain } = await run();
    const runTo = vi.spyOn(Simulation.prototype, 'runTo');
    for (const span of [whole, { from: whole.to >> 2, to: whole.to >> 1 }]) {
      record(input, span);
      expect(runTo.mock.contexts.at(-1).advance(Infinity)).toEqual(plain);
    }
    runTo.mockRestore();
  });

  it('adds up to the metrics, in its intervals, its buckets and its profile', async () => {
    const { input, survey, whole, plain } = await run();
    const recording = record(input, survey.region ?? whole);
    const sums = {};
    for (const { isCore, core, states, totals, buckets, intervals } of recording.lanes) {
      const lengths = states.map(() => 0);
      intervals.starts.forEach((start, at) => {
        lengths[intervals.states[at]] += (intervals.starts[at + 1] ?? recording.to) - start;
      });
      expect(sum(lengths)).toBe(plain.cycles);
      expect(totals).toEqual(lengths);
      expect(buckets.map((cycles) => sum(cycles ?? []))).toEqual(lengths);
      states.forEach(({ metric }, state) => {
        const name = isCore ? `core${core}.${metric.replace(/^core\d+\./, '')}` : metric;
        if (name) sums[name] = (sums[name] ?? 0) + lengths[state];
      });
    }
    expect(sums['core0.cycles.busy']).toBeGreaterThan(0);
    expect(plain.metrics).toMatchObject(sums);
    const { total, functions, lines } = profileOf(recording);
    expect(total.categories.busy).toBe(plain.instructions);
    expect(total.cycles).toBe(plain.metrics['cores.cycles'] - plain.metrics['cores.cycles.idle']);
    for (const rows of [functions, lines])
      expect(sum(rows.map(({ cycles }) => cycles))).toBe(total.cycles);
  });

  it('has in any window what a tracer that keeps everything hears', async () => {
    const { input, whole } = await run();
    const all = traced(input, true).recorder;
    for (const share of [0.31, 0.57, 0.8]) {
      const from = Math.floor(share * whole.to);
      const span = { from, to: Math.min(from + 700, whole.to) };
      const { lanes, events } = record(input, span);
      const heard = all.lanes.map((lane) => {
        const intervals = all.intervals(lane, span.from, span.to);
        const [starts, states] = ['start', 'state'].map((key) =>
          intervals.map((each) => each[key]),
        );
        return statesIn({ starts, states }, span);
      });
      expect(lanes.map(({ intervals }) => statesIn(intervals, span))).toEqual(heard);
      expect(sum(Object.values(events).map(({ count }) => count))).toBe(
        all.events.filter(({ cycle }) => cycle >= span.from && cycle < span.to).length,
      );
    }
  });
});

describe('a recording', () => {
  it('keeps to its limits, and still counts everything', async () => {
    const { input, whole, overview, plain } = await contention();
    const small = record(input, whole, { intervals: 5000, events: 3 });
    expect(isExact(overview)).toBe(true);
    expect(isExact(small)).toBe(false);
    expect(small.lanes).toEqual(overview.lanes.map((lane) => ({ ...lane, intervals: undefined })));
    expect(small.events.abort.count).toBe(plain.metrics['htm.aborts']);
    expect(small.events.abort.listed).toHaveLength(3);

    const begun = record(input, whole, { intervals: 5000, keepsBeginning: true });
    const kept = { from: 0, to: begun.exactUntil };
    expect(sum(begun.lanes.map(({ intervals }) => intervals.starts.length))).toBeLessThan(6000);
    expect(begun.lanes.map(({ intervals }) => statesIn(intervals, kept))).toEqual(
      overview.lanes.map(({ intervals }) => statesIn(intervals, kept)),
    );
  });

  it('can be stepped through event by event, beyond those that it lists', async () => {
    const { input, overview: all } = await contention();
    const whole = { from: 0, to: all.events.abort.listed[9].cycle + 1 };
    const overview = record(input, whole);
    const limits = { intervals: 0, events: 2 };
    const expected = overview.events.abort.listed.map(({ cycle, lane }) => [cycle, lane]);
    expect(expected.length).toBeGreaterThan(8);
    for (const direction of [1, -1]) {
      const explorer = new Explorer(record(input, whole, limits));
      const next = (start) =>
        explorer.findEvent('abort', start, direction, async (span) => record(input, span, limits));
      const steps = [];
      for (let at = await next(direction > 0 ? 0 : whole.to - 1); at; at = await next(at))
        steps.push([at.event.cycle, at.event.lane]);
      expect(direction > 0 ? steps : steps.reverse()).toEqual(expected);
    }
  });

  it('is refined only while that shows more', async () => {
    const { input, whole } = await contention();
    const explorer = new Explorer(record(input, whole, { intervals: 0 }));
    explorer.overview.changes.forEach((count, at, all) => (all[at] = 100 * count));
    expect(explorer.wantedFor(whole, 1000)).toBeUndefined();
    const view = { from: whole.to / 2, to: whole.to / 2 + 50 };
    const wanted = explorer.wantedFor(view, 1000);
    expect(wanted.from).toBeLessThan(view.from);
    expect(wanted.to).toBeGreaterThan(view.to);
    explorer.add(record(input, wanted));
    expect(explorer.wantedFor(view, 1000)).toBeUndefined();
  });

  it('shades a column by the cycles in it, from intervals and from buckets alike', async () => {
    const { overview } = await contention();
    const groups = groupsOf([overview]);
    const heights = { heading: () => 1, lane: 1, mean: 1 };
    const rows = [[], [groups[0].key]].map(
      (folded) => layOutRows([overview], groups, folded, heights)[1],
    );
    for (const row of rows) {
      for (const perColumn of [1, 4 * overview.bucketWidth]) {
        const from = 900 * overview.bucketWidth;
        const span = { from, to: from + 50 * perColumn };
        const shader = new Shader(new Axis(span, 50));
        shader.shade(row, piecesOf([overview], span));
        const expected = new Float64Array(shader.shares.length);
        for (const lane of row.lanes)
          Buffer.from(statesIn(overview.lanes[lane].intervals, span), 'hex').forEach(
            (state, at) => {
              expected[state * 50 + Math.floor(at / perColumn)] += 1 / perColumn / row.lanes.length;
            },
          );
        expected.forEach((share, at) => expect(shader.shares[at]).toBeCloseTo(share, 3));
      }
    }
  });

  it('marks every event, listed or only counted, and draws the arrows that cross the view', async () => {
    const { input, whole, overview } = await contention();
    const sceneOf = (recording, span, isFolded) => {
      const groups = groupsOf([recording]);
      const folded = isFolded ? groups.map(({ key }) => key) : [];
      const [rowOf] = rowsByLane(
        layOutRows([recording], groups, folded, { heading: () => 1, lane: 1, mean: 1 }),
      );
      const pieces = piecesOf([recording], span);
      return { axis: new Axis(span, 500), top: 0, bottom: 99, rowOf, pieces, hidden: [] };
    };
    const events = Object.values(overview.events).flatMap(({ listed }) => listed);
    for (const recording of [overview, record(input, whole, { intervals: 0, events: 2 })])
      for (const isFolded of [false, true])
        expect(sum(marksOf(sceneOf(recording, whole, isFolded)).map(({ count }) => count))).toBe(
          events.length,
        );

    const rollback = overview.events.rollback.listed.find(({ cycle, to }) => cycle - to.cycle > 20);
    const between = { from: rollback.to.cycle + 5, to: rollback.cycle - 5 };
    const { arrows } = arrowsOf(sceneOf(overview, between, false));
    expect(arrows.find(({ event }) => event === rollback)).toMatchObject({
      from: { x: expect.toSatisfy((x) => x > 500) },
      to: { x: expect.toSatisfy((x) => x < 0) },
    });
  });

  it('survives the way to a browser', async () => {
    const { input } = await contention();
    const recording = record(input, { from: 9000, to: 9500 });
    const packed = packRecording(recording, (bytes) => Buffer.from(bytes).toString('base64'));
    expect(unpackRecording(packed, (text) => new Uint8Array(Buffer.from(text, 'base64')))).toEqual(
      recording,
    );
  });

  it('gives the use of a core as the share of its cycles that were busy', async () => {
    const { input, survey, plain } = await contention();
    const { nodes } = useAround(record(input, survey.region).use, survey.region);
    expect(nodes.core.node).toBeCloseTo(plain.instructions / plain.metrics['cores.cycles'], 3);
  });

  it('gives a summary the use of the cycles that the metrics cover, and names them', async () => {
    const { survey, plain } = await contention();
    const { from, to, nodes } = measuredUse(survey);
    expect(to - from).toBe(plain.cycles);
    expect(nodes.core.node).toBeCloseTo(plain.instructions / plain.metrics['cores.cycles'], 9);
    expect(nodes.core.node).not.toBeCloseTo(survey.use.core.node / survey.totalCycles, 2);
    expect(nameSpan({ from, to }, survey)).toMatch(/^the region of interest, cycles/);
    for (const { notes } of runFigures(plain)) expect(notes.at(-1)).toContain('region of interest');
  });

  it('becomes trace events whose slices cover the lanes, and whose flows join both ends', async () => {
    const { overview } = await contention();
    const { traceEvents } = JSON.parse(toTraceEvents([{ name: 'Run', recording: overview }]));
    const threads = traceEvents.filter(({ name }) => name === 'thread_name');
    expect(threads.map(({ args }) => args.name)).toEqual(overview.lanes.map(({ name }) => name));
    overview.lanes.forEach(({ states, totals }, lane) => {
      const slices = traceEvents.filter(({ tid, dur }) => tid === threads[lane].tid && dur > 0);
      expect(sum(slices.map(({ dur }) => dur))).toBe(
        sum(totals.filter((_, state) => states[state].tone !== 'idle')),
      );
      expect(
        slices.every(({ ts }, at) => at === 0 || ts >= slices[at - 1].ts + slices[at - 1].dur),
      ).toBe(true);
    });
    const arrows = Object.values(overview.events).flatMap(({ listed }) =>
      listed.filter(({ to }) => to),
    );
    const [starts, ends] = ['flow_out', 'flow_in'].map((flag) =>
      traceEvents.filter((event) => event[flag]),
    );
    expect(arrows.length).toBeGreaterThan(20);
    expect(starts.map(({ bind_id }) => bind_id)).toEqual(arrows.map((_, index) => index + 1));
    expect(ends.map(({ bind_id }) => bind_id)).toEqual(starts.map(({ bind_id }) => bind_id));
    expect(ends.every(({ ts }, at) => ts >= starts[at].ts)).toBe(true);
  });

  it('keeps a user’s text as text in a picture', async () => {
    const { overview, whole } = await contention();
    const { svg } = drawTimeline([{ name: '<script>&\u0001', recording: overview }], whole);
    expect(svg).toContain('>&#60;script&#62;&#38;<');
    expect(svg).toContain('>Abort<');
  });
});

const WALK = `#include <corewright.h>
static _Alignas(64) volatile int cells[64][16];
__attribute__((noinline)) static void touch(void) {
  for (int i = 0; i < 64; i++)
    cells[i][0] = i;
}
int main(void) {
  cw_roi_begin();
  touch();
  cw_roi_end();
}
`;

describe('the command line', () => {
  const program = () => {
    const path = join(scratch(), 'walk.c');
    writeFileSync(path, WALK);
    return path;
  };

  it('charges the line that touches 64 cache lines with 64 misses', () => {
    const args = ['profile', program(), '--system', 'smp', '--region'];
    const { lines, functions } = cli(...args, '--json').json();
    expect(lines[0]).toMatchObject({ function: 'touch', file: 'walk.c', line: 5, misses: 64 });
    expect(functions.map((row) => row.function)).toEqual(['touch', 'main']);
    expect(cli(...args).stdout).toMatch(/ 64 {2}walk\.c:5\n/);
    expect(cli(...args.slice(0, -1)).stderr).toContain('--region profiles that');
  });

  it('writes a window as trace events and as pictures, and refuses one outside the run', () => {
    const path = program();
    const trace = (name, ...more) =>
      cli('trace', path, '--system', 'smp', '-o', join(path, '..', name), ...more);
    const read = (name) => readFileSync(join(path, '..', name));
    expect(trace('t.json', '--from', '100', '--to', '400').status).toBe(0);
    const slices = JSON.parse(read('t.json')).traceEvents.filter(({ dur }) => dur > 0);
    expect(Math.min(...slices.map(({ ts }) => ts))).toBe(100);
    expect(Math.max(...slices.map(({ ts, dur }) => ts + dur))).toBe(400);
    expect(trace('t.png').status).toBe(0);
    expect(read('t.png').toString('latin1', 1, 4)).toBe('PNG');
    expect(trace('t.svg', '--from', '99999999')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('There is no cycle 99,999,999'),
    });
    expect(trace('t.txt')).toMatchObject({ status: 2, stderr: expect.stringContaining('.svg') });
  });
});

describe('the service', () => {
  async function withRun(text) {
    const { bench, call, run, home } = openWorkbench();
    await call('document.create', { id: 's', kind: 'system', name: 'S', body: smp({ cores: 1 }) });
    const body = makeProgram([{ name: 'walk.c', text }]);
    await call('document.create', { id: 'p', kind: 'program', name: 'P', body });
    return { bench, call, run, home, stored: await run() };
  }

  it('puts a timeline into a report, from the window and from the command line', async () => {
    const { bench, call, home, stored } = await withRun(WALK);
    const blocks = [
      { type: 'timeline', runs: [stored.id], from: 10, to: 900 },
      { type: 'timeline', runs: [stored.id + 1] },
    ];
    await call('document.create', { id: 'r', kind: 'report', name: 'R', body: { blocks } });
    const html = Buffer.from(await call('export.report', { id: 'r', format: 'html' }), 'base64');
    expect(String(html)).toContain('Figure 1. Timeline of cycles 10 to 900.</b> Run 1: P on S.');
    expect(String(html)).toContain('A timeline is left out here. The project has no run 2.');
    expect((await call('report.compose', { id: 'r' })).items[0].picture.svg).toContain('Core 0');
    expect(cli('report', bench.project.path, '-o', join(home, 'r.md')).status).toBe(0);
    expect(readFileSync(join(home, 'r.md'), 'utf8')).toContain('![Figure 1. Timeline of cycles');
  });

  it('exports two runs, even where one has ended', async () => {
    const { call, run, stored } = await withRun(WALK);
    const body = makeProgram([
      { name: 'long.c', text: WALK.replace('touch();', 'for (int i = 0; i < 99; i++) touch();') },
    ]);
    await call('document.update', { id: 'p', name: 'P', body });
    const timeline = { runs: [stored.id, (await run()).id], from: stored.totalCycles + 5 };
    const file = async (format) =>
      String(
        Buffer.from(
          (await call('trace.export', { job: format, timeline, format })).base64,
          'base64',
        ),
      );
    expect(await file('svg')).toMatch(/>Run 1: P on S<[^]*>Run 2: P on S</);
    const sources = JSON.parse(await file('json')).traceEvents.map(
      ({ args }) => args.source?.split(':')[0],
    );
    expect(sources).toContain('long.c');
    expect(sources).not.toContain('walk.c');
  });

  it('reports a recording’s progress, and gives it up when asked', async () => {
    const { bench, call, stored } = await withRun(
      'int main(void) { for (volatile int i = 0;; i++); }',
    );
    await call('trace.survey', { job: 'survey', run: stored.id });
    const fractions = [];
    bench.subscribe(({ type, job, fraction }) => {
      if (type === 'trace' && fractions.push(fraction)) void call('trace.cancel', { job });
    });
    const span = { from: 0, to: stored.totalCycles };
    expect(await call('trace.record', { job: 'long', run: stored.id, span })).toBeNull();
    expect(fractions[0]).toBeGreaterThan(0);
    expect(fractions[0]).toBeLessThan(1);
  });
});

it('sends use with a run’s progress, and that changes nothing, not even the cycle of a deadlock', async () => {
  const source = `#include <corewright.h>
    static volatile int never;
    static void work(int id, int count, void *arg) {
      if (id == 0) for (volatile int i = 0; i < 40000; i++);
      while (!never);
    }
    int main(void) { cw_parallel(work, 0); }`;
  const input = { system: smp({ cores: 2 }), elf: await buildFiles({ 'main.c': source }) };
  let clock = 0;
  const now = vi.spyOn(performance, 'now').mockImplementation(() => (clock += 110));
  const uses = [];
  const result = await execute(input, { onProgress: ({ use }) => use && uses.push(use) });
  now.mockRestore();
  expect(result).toMatchObject({ ...simulate(input), status: 'deadlock' });
  expect(new Set(uses).size).toBeGreaterThan(2);
  expect(uses.at(-1).nodes.core.node).toBeGreaterThan(0.3);
});
