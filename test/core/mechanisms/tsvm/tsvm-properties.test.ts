import { describe, expect, it } from 'vitest';
import { Random } from '@core/machine/engine/random';
import { buildPath, template } from '../../../support/guest';
import { simulate } from '../../../support/simulation';
import * as model from '../../../support/tsvm-model';

const { WRITE, READ, PEEK, PRELOAD, RESET, ENTER, DECLARE, PAUSE, YIELD, LOCAL } = model;
const STEPS = 96;
const SCOPES = [0x001, 0x002, 0x101];
const TAGS = [0, 1, 2, 3, 4, 5, 6, 4095, LOCAL, LOCAL + 1, LOCAL + 2];
const MASKS = [0, 1, 6, 0xfff, LOCAL + 1, 0xffffffff];

/** Scripts that can run to their end in at least one order. In others, threads get stuck. */
function randomScripts(random, threads, capacity) {
  const pick = (list) => list[random.below(list.length)];
  const scripts = Array.from({ length: threads }, () => []);
  const scopes = SCOPES.slice(0, 1 + random.below(SCOPES.length));
  let state = model.initialState(threads);
  const add = (id, step) => {
    const move = scripts[id].length < STEPS && model.step(state, id, step, capacity);
    if (!move) return;
    state = move.state;
    scripts[id].push(step);
  };
  scripts.forEach((_, id) => add(id, { operation: ENTER, value: pick(scopes) }));
  for (let value = 1; value < 80 * threads; value++) {
    const tag = pick(TAGS);
    const reads = 1 + random.below(3);
    const write = { operation: WRITE, tag, value, reads, waits: reads < 3 && !random.below(6) };
    const rare = pick([
      { operation: PRELOAD, tag },
      { operation: RESET, tag, value: pick(MASKS) },
      { operation: DECLARE, tag, value },
      { operation: ENTER, value: pick(scopes) },
      { operation: PAUSE, value: random.below(60) },
      { operation: YIELD },
    ]);
    const read = { operation: READ, tag };
    add(
      random.below(threads),
      pick([write, write, read, read, read, { operation: PEEK, tag }, rare]),
    );
  }
  // Frees stuck threads now and then, so that runs get far.
  const stirrer = Array.from(
    { length: 60 },
    (_, at) =>
      [
        { operation: ENTER, value: pick(scopes) },
        { operation: PAUSE, value: random.below(200) },
        at % 2
          ? { operation: RESET, tag: pick(TAGS), value: pick([1, 0xfff]) }
          : { operation: PEEK, tag: pick(TAGS) },
      ][at % 3],
  );
  const audit = SCOPES.flatMap((value) => [
    { operation: ENTER, value },
    ...TAGS.map((tag) => ({ operation: PEEK, tag })),
  ]);
  return [...scripts, stirrer, audit];
}

function encode(scripts) {
  const words = new Uint32Array(scripts.length * (1 + 5 * STEPS));
  scripts.forEach((script, id) => {
    const fields = script.flatMap(({ operation, tag, value, reads, waits }) =>
      [operation, tag, value, reads, waits].map((field) => Number(field ?? 0)),
    );
    words.set([script.length, ...fields], id * (1 + 5 * STEPS));
  });
  return new Uint8Array(words.buffer);
}

function decode(scripts, bytes) {
  const words = new Uint32Array(bytes.slice().buffer);
  return scripts.map((script, id) => {
    const first = id * (1 + 3 * STEPS);
    const steps = script.map((_, at) => {
      const [start, end, value] = words.subarray(first + 1 + 3 * at);
      return { start, end, value };
    });
    return { done: words[first], steps };
  });
}

async function runRandom(seed, store, more = {}) {
  const random = new Random(seed, 'scripts');
  const pick = (list) => list[random.below(list.length)];
  const cached = store === 'cache';
  const entries = pick([2, 4, 4, 4, 5, 8, 64]);
  const capacity = cached ? Infinity : entries;
  const scripts = randomScripts(random, 2 + random.below(4), capacity);
  const system = template('tsvm', {
    store,
    entries,
    cores: 1 + random.below(5),
    'core.timeSlice': pick([300, 2000]),
    'core.switchCycles': pick([1, 30]),
    'core.syscallCycles': 0,
    'l1d.write': pick(['write-back', 'write-through']),
    'memory.latency': pick([0, 30]),
    [`${cached ? 'updates' : 'tsvm'}.interruptPeriod`]: pick([50, 400]),
    ...(cached && { 'tsvm.writeBuffer': pick([1, 4]), 'updates.cycles': pick([1, 2, 9]) }),
  });
  const elf = await buildPath('test/programs/sync-scripts.c');
  const result = simulate({ system, elf, seed, stdin: encode(scripts), maxCycles: 5e6, ...more });
  expect(result, `seed ${seed}`).toMatchObject({ status: 'ok', exitCode: 0 });
  return { result, scripts, capacity, logs: decode(scripts, result.files[0].bytes) };
}

describe.each([
  [
    'cache',
    200,
    ['evictions', 'writebacks', 'memoryLoads', 'transfers', 'overtakenLoads', 'updatesIgnored'],
  ],
  ['standalone', 40, ['blocks.full']],
])('random programs on the %s store', (store, runs, events) => {
  it('do only what the logical TSVM allows', async () => {
    const common = ['blocks.read', 'blocks.write', 'blocks.wait', 'switches', 'rechecks', 'resets'];
    const totals = Object.fromEntries([...common, ...events].map((name) => [name, 0]));
    for (let seed = 1; seed <= runs; seed++) {
      const { result, scripts, logs, capacity } = await runRandom(seed, store);
      expect(model.allows(scripts, logs, capacity), `seed ${seed}`).toBe(true);
      for (const name of Object.keys(totals)) totals[name] += result.metrics[`tsvm.${name}`];
    }
    for (const [name, total] of Object.entries(totals)) expect(total, name).toBeGreaterThan(10);
  });

  it('give the same result in lockstep', async () => {
    for (let seed = 1; seed <= 8; seed++) {
      const { result } = await runRandom(seed, store);
      expect((await runRandom(seed, store, { lockstep: true })).result).toEqual(result);
    }
  });
});

it('the model refuses a stale value, a missed wake-up and a wait cut short', () => {
  const write = { operation: WRITE, value: 7, reads: 2, waits: false };
  const log = (done, start, value = 0) => ({ done, steps: [{ start, end: start + 1, value }] });
  const allows = (first, second, outcome) =>
    model.allows([[first], [{ operation: second }]], [log(1, 0), outcome], Infinity);
  expect(allows(write, PEEK, log(1, 5, 7))).toBe(true);
  expect(allows(write, PEEK, log(1, 5, 0))).toBe(false);
  expect(allows(write, READ, log(0, 5))).toBe(false);
  expect(allows({ ...write, waits: true }, READ, log(0, 5))).toBe(true);
  expect(allows({ ...write, waits: true }, READ, log(1, 5, 7))).toBe(false);
});
