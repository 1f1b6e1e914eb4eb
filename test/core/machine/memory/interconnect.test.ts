import { describe, expect, it } from 'vitest';
import { State } from '@core/machine/memory/mesi';
import { Access } from '@core/machine/memory/request';
import { BASE, runRig } from '../../../support/memory-rig';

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
