import { describe, expect, it } from 'vitest';
import { State } from '@core/machine/memory/mesi';
import { Access } from '@core/machine/memory/request';
import { BASE, runRig } from '../../../support/memory-rig';
import { Random } from '@core/machine/engine/random';

const load = (line) => ({ access: Access.Load, address: BASE + 64 * line });
const store = (line) => ({ access: Access.Store, address: BASE + 64 * line });

/** Runs a list of steps on each node, and returns the cycles at which their accesses ended. */
function finishTimes(steps, options = {}) {
  const times = steps.map(() => []);
  const scripts = steps.map(
    (list) =>
      function* (node, rig) {
        for (const step of list) {
          yield step;
          if (typeof step !== 'number') times[node.index].push(rig.scheduler.now);
        }
      },
  );
  const rig = runRig({ ...options, scripts });
  const states = rig.nodes.map(
    ({ caches: [{ lines }] }) => State[lines.states[lines.find(BASE)] ?? 0],
  );
  return { times, states, counts: rig.interconnect.readCounts() };
}

// A miss reaches the bus after 1 cycle, and holds it for 2 + 100 + 4.
describe('the bus', () => {
  it('serves three misses of one cycle in turn', () => {
    const { times, counts } = finishTimes([[load(0)], [load(1)], [load(2)]]);
    expect(times).toEqual([[107], [213], [319]]);
    expect(counts).toMatchObject({ waitCycles: 106 + 212, busyCycles: 318, transactions: 3 });
  });

  it('rotates the grant, whoever asked first', () => {
    // Node 1 has the bus. Node 0 asks long before node 2, but node 2 is next in the rotation.
    expect(finishTimes([[5, load(0)], [load(1)], [50, load(2)]]).times).toEqual([
      [319],
      [107],
      [213],
    ]);
  });

  it('overlaps memory latency when pipelined', () => {
    // Addresses go out 2 cycles apart, and the replies queue for the 4-cycle data phase.
    expect(
      finishTimes([[load(0)], [load(1)], [load(2)]], { bus: { pipelined: true } }).times,
    ).toEqual([[107], [111], [115]]);
  });

  it('takes a dirty line from the other cache', () => {
    const { times, states, counts } = finishTimes([[store(0)], [200, load(0)]]);
    expect(times[1]).toEqual([200 + 1 + 2 + 4 + 4]);
    expect(states).toEqual(['Shared', 'Shared']);
    expect(counts.transfers).toBe(1);
  });

  it('upgrades a shared line with the address phase alone', () => {
    const { times, states, counts } = finishTimes([[load(0)], [200, load(0), store(0)]]);
    expect(times[1]).toEqual([307, 310]);
    expect(states).toEqual(['Invalid', 'Modified']);
    expect(counts).toMatchObject({ upgrades: 1, invalidations: 1 });
  });
});

// The L1 takes 1, a hop 3, the directory 6 and memory 100.
describe('the directory', () => {
  const options = { fabric: 'directory' };

  it('overlaps different lines, starting one a cycle', () => {
    expect(finishTimes([[load(0)], [load(1)], [load(2)]], options).times).toEqual([
      [113],
      [114],
      [115],
    ]);
  });

  it('serves one line at a time, and forwards to its owner in three hops', () => {
    expect(finishTimes([[store(0)], [store(0)]], options).times).toEqual([
      [113],
      [113 + 3 + 6 + 3 + 4 + 3],
    ]);
  });

  it('waits for invalidations before an upgrade ends', () => {
    const { times, states } = finishTimes([[load(0)], [200, load(0), store(0)]], options);
    expect(times[1]).toEqual([313, 313 + 1 + 3 + 6 + 3 + 3]);
    expect(states).toEqual(['Invalid', 'Modified']);
  });
});

describe('a level that answers late', () => {
  const slowFirstLine = (address) => (address === BASE ? 50 : 0);

  it.each(Array.from({ length: 24 }, (_, seed) => seed))('changes no cycle (seed %i)', (seed) => {
    const random = new Random(seed, 'late');
    const pick = (choices) => choices[random.below(choices.length)];
    const accesses = [Access.Load, Access.Store, Access.Update];
    const steps = Array.from({ length: 4 }, () =>
      Array.from({ length: 150 }, () => {
        const access = pick(accesses);
        const offset = random.below(2048) & (access === Access.Update ? ~3 : -1);
        return random.below(4) ? { access, address: BASE + offset } : 1 + random.below(200);
      }),
    );
    const caches = steps.map(() =>
      pick([[{ size: 128 }], [{ size: 128, writeThrough: true }], [{ size: 128 }, { size: 256 }]]),
    );
    // A shared cache with longer lines reads for every write-back that misses.
    const shared = [undefined, { size: 512 }, { size: 512, line: 128 }][seed % 3];
    const fabric = seed % 2 ? 'bus' : 'directory';
    const options = { fabric, shared, privateCaches: (node) => [...caches[node]] };
    expect(finishTimes(steps, { ...options, late: true })).toEqual(finishTimes(steps, options));
  });

  it('keeps a plain bus held, and counts the cycles so far', () => {
    let busy;
    const watcher = function* (_, rig) {
      yield 50;
      busy = rig.interconnect.readCounts().busyCycles;
      rig.interconnect.resetCounts();
    };
    const rig = runRig({ late: true, scripts: [() => [load(0)].values(), watcher] });
    rig.scheduler.now = 200;
    expect([busy, rig.interconnect.readCounts().busyCycles]).toEqual([49, 57]);
  });

  it('may answer out of order', () => {
    const steps = [[load(0)], [load(1)], [5, load(0)]];
    // A miss takes 1 + 3 + 6 + 100 + 3. The third waits for its line, and then takes as long again.
    expect(finishTimes(steps, { fabric: 'directory', late: slowFirstLine }).times).toEqual([
      [113 + 50],
      [114],
      [163 + 112 + 50],
    ]);
    expect(
      finishTimes(steps.slice(0, 2), { bus: { pipelined: true }, late: slowFirstLine }).times,
    ).toEqual([[107 + 50], [109]]);
  });

  it('lets a later transaction have a pipelined bus’s data lines first', () => {
    const steps = [[200, load(0)], [201, load(1)], [store(1)]];
    const options = { bus: { pipelined: true } };
    // Node 2 supplies line 1 by 203 + 2 + 4. Only a known time can reserve the data lines before it.
    expect(finishTimes(steps, options).times).toEqual([[307], [311], [107]]);
    expect(finishTimes(steps, { ...options, late: true }).times).toEqual([[307], [213], [107]]);
  });

  it.each([
    ['bus', 107],
    ['directory', 113],
  ])('ends an abandoned access that has taken effect, on the %s', (fabric, end) => {
    const results = [];
    function* spanning(_, rig) {
      yield { access: Access.Store, address: BASE + 62, bytes: [1, 2, 3, 4] };
      results.push(rig.scheduler.now, [...rig.memory.space.peek(BASE + 62, 4)]);
    }
    function* abandon(_, rig) {
      yield 50;
      results.push(rig.nodes[0].request.postponed, rig.nodes[0].port.abandon());
    }
    runRig({ fabric, late: true, scripts: [spanning, abandon] });
    expect(results).toEqual([true, false, end, [1, 2, 0, 0]]);
  });
});

describe.each([false, true])('a port with several requests (late answers: %s)', (late) => {
  const misses = [[load(0)], [load(1)], [load(2)]];
  const timesOf = (steps, options) => finishTimes(steps, { capacity: 3, late, ...options }).times;

  it('overlaps its misses as far as the interconnect does', () => {
    expect(timesOf(misses, { fabric: 'directory' })).toEqual([[113], [114], [115]]);
    expect(timesOf(misses, { bus: { pipelined: true } })).toEqual([[107], [111], [115]]);
    expect(timesOf(misses, {})).toEqual([[107], [213], [319]]);
  });

  it('takes one turn of the bus’s rotation at a time', () => {
    expect(timesOf([...misses, [load(3)]], {})).toEqual([[107], [319], [425], [213]]);
  });

  it('hits under a miss, but not on the line that is coming', () => {
    const steps = [
      [load(0), load(1)],
      [120, load(0)],
      [120, load(1)],
    ];
    expect(timesOf(steps, { fabric: 'directory' })).toEqual([[113, 226], [121], [227]]);
  });

  it('lets a held request go when the older one is abandoned', () => {
    function* abandon(_, rig) {
      yield 10;
      const [{ port, request }] = rig.nodes.slice(1);
      expect(port.abandon(request)).toBe(true);
    }
    let end;
    function* held(_, rig) {
      yield load(1);
      end = rig.scheduler.now;
    }
    const once = (step) => () => [step].values();
    const rig = runRig({
      capacity: 3,
      late,
      scripts: [once(load(0)), once(store(1)), held, abandon],
    });
    expect([end, rig.interconnect.readCounts().transactions]).toEqual([213, 2]);
  });
});
