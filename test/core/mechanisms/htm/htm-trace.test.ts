import { describe, expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { Simulation } from '@core/machine/system/simulation';
import { buildWorkload } from '../../../support/accelerators';
import { buildC, template } from '../../../support/guest';
import { rowsOf, traced } from '../../../support/trace-recorder';

/** The younger transaction writes `shared` and lingers. The older one then reads it. */
const DUEL = `
_Alignas(64) volatile int shared;
_Alignas(64) volatile int own = 0x1234;
__attribute__((noinline)) void linger(int n) { while (n--) __asm__ volatile(""); }
__attribute__((noinline)) void claim(void) { shared = 7; }
__attribute__((noinline)) int look(void) { return shared; }
void *younger(void *unused) {
  cw_barrier();
  linger(500);
  cw_tx_begin(); own++; cw_tx_begin(); claim(); linger(5000); cw_tx_commit(); cw_tx_commit();
  return 0;
}
int main(void) {
  pthread_t other;
  pthread_create(&other, 0, younger, 0);
  cw_barrier();
  cw_tx_begin(); linger(3000); int seen = look(); cw_tx_commit();
  pthread_join(other, 0);
  return seen;
}`;

describe('a traced HTM core', () => {
  const duel = async () => {
    const system = template('htm', { cores: 2, checkpoints: 'nested', policy: 'younger-aborts' });
    const input = { system, elf: await buildC(DUEL) };
    return { input, ...traced(input) };
  };

  it('names both accesses of a conflict, the one that lost, and the checkpoint', async () => {
    const { events, simulation, recorder } = await duel();
    const nameAt = (address) => simulation.host.kernels[0].symbols.at(address).name;
    const [conflict] = events('conflict');
    expect([conflict.pc, conflict.to.pc, conflict.address].map(nameAt)).toEqual([
      'look',
      'claim',
      'shared',
    ]);
    expect([conflict.lane.spec.core, conflict.to.lane.spec.core]).toEqual([0, 1]);
    expect(conflict.text).toMatch(/^Core 0 may not read .* of core 1 has written the line$/);
    expect(events('abort').map(({ pc }) => pc)).toEqual([conflict.to.pc]);
    const [rollback] = events('rollback');
    expect(rollback.text).toContain('back to checkpoint 1');
    const undone = recorder
      .intervals(rollback.lane, 0, Infinity)
      .filter(({ tone }) => tone === 'wasted');
    expect(undone.map(({ start, cycles }) => [start, start + cycles])).toEqual([
      [rollback.to.cycle, conflict.cycle],
    ]);
  });

  it('shows its undo log and checkpoints', async () => {
    const { input, events } = await duel();
    const simulation = new Simulation(CATALOGUE, input);
    simulation.runTo(events('conflict')[0].cycle);
    const log = rowsOf(simulation, 'core.1', 'Undo log');
    expect(log.map((row) => [row.Symbol, row['After checkpoint']])).toEqual([
      ['own', 0],
      ['shared', 1],
    ]);
    expect(log[0]['Old words (hex)']).toMatch(/^00001234 /);
    expect(rowsOf(simulation, 'core.1', 'Checkpoints').map(({ Depth }) => Depth)).toEqual([1, 2]);
  });

  it('tells of as many events as the metrics count', async () => {
    const { events, result } = traced({
      system: template('htm', { cores: 4, checkpoints: 'instruction' }),
      elf: await buildWorkload('contention'),
      args: ['-n', '80'],
    });
    const told = {
      'htm.conflicts': events('conflict').length,
      'htm.aborts': events('abort').length,
      'htm.commits': events('commit').length,
      'htm.partialRollbacks': events('rollback').filter(({ text }) => /keeping/.test(text)).length,
    };
    expect(result.metrics).toMatchObject(told);
    expect(events('rollback').length).toBe(told['htm.aborts']);
    expect(Math.min(...Object.values(told))).toBeGreaterThan(0);
  });
});
