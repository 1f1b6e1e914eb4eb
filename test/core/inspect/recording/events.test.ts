import { describe, expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { Simulation } from '@core/machine/system/simulation';
import { buildDesign, buildWorkload } from '../../../support/accelerators';
import { buildC, template } from '../../../support/guest';
import { rowsOf, traced } from '../../../support/trace-recorder';

async function trace(name, settings, building, args = '') {
  const system = template(name, settings);
  const input = { system, elf: await building, args: args.split(' ').filter(Boolean) };
  const run = traced(input);
  expect(run.result).toMatchObject({ status: 'ok', exitCode: 0 });
  return {
    ...run,
    metrics: run.result.metrics,
    nameAt: (address) => run.simulation.host.kernels[0].symbols.at(address).name,
    lanesOf: (group) => run.recorder.lanes.filter(({ spec }) => spec.group === group),
    rowsAt(cycle, part, title) {
      const simulation = new Simulation(CATALOGUE, input);
      simulation.runTo(cycle);
      return rowsOf(simulation, part, title);
    },
  };
}

const endsOf = ({ lane, to }) => [lane.spec.name, to.lane.spec.name];

/** A second thread runs `early` while the main one takes its time and then runs `late`. */
const pair = (early, late) =>
  buildC(`
_Alignas(64) volatile int shared[16];
__attribute__((noinline)) void linger(int n) { while (n--) __asm__ volatile(""); }
__attribute__((noinline)) void put(void) { shared[0] = 7; }
__attribute__((noinline)) int get(void) { return shared[0]; }
volatile int sink;
void *early(void *unused) { ${early}; return 0; }
int main(void) {
  pthread_t other;
  pthread_create(&other, 0, early, 0);
  linger(8000);
  ${late};
  return pthread_join(other, 0);
}`);

describe('shared memory', () => {
  const program = () => pair('sink = get(); cw_barrier()', 'put(); cw_barrier()');

  it('shows who waits at the barrier, and who ends the wait', async () => {
    const { events, rowsAt, nameAt, cyclesIn, recorder, metrics } = await trace(
      'smp',
      { cores: 2 },
      program(),
    );
    const [release, ...more] = events('release');
    expect([endsOf(release), more]).toEqual([['Core 0', 'Core 1'], []]);
    expect([release.pc, release.to.pc].map(nameAt)).toEqual(['main', 'early']);
    expect(release.to.cycle - release.cycle).toBe(11);
    const block = events('block').find(({ text }) => text.includes('barrier'));
    expect(release.to.cycle - block.cycle - 1).toBe(metrics['core1.cycles.barrier']);
    expect(cyclesIn([recorder.named('barrier')], 'Gathering')).toBe(release.cycle - block.cycle);
    expect(rowsAt(release.cycle, 'barrier.0', 'Waiting cores, of 2')).toMatchObject([
      { Core: 1, Arrived: block.cycle },
    ]);
  });

  it('shows a line going from one cache to another', async () => {
    const settings = { cores: 2, interconnect: 'directory' };
    const { events, rowsAt } = await trace('smp', settings, program());
    const linesAt = (cycle) =>
      [
        ['l1d.0', 'Lines'],
        ['l1d.1', 'Lines'],
        ['directory.0', 'Entries'],
      ].map(([part, title]) => {
        const row = rowsAt(cycle, part, title).find(({ Symbol }) => Symbol === 'shared');
        return row?.State ?? row?.['Listed holders'];
      });
    const block = events('block').find(({ text }) => text.includes('barrier'));
    expect(linesAt(block.cycle)).toEqual([undefined, 'Exclusive', 'Core 1']);
    expect(linesAt(events('release')[0].cycle)).toEqual(['Modified', undefined, 'Core 0']);
  });

  it('has an interval for each transaction of the bus, and uses it for that long', async () => {
    const { recorder, metrics, simulation } = await trace('smp', { cores: 2 }, program());
    const count = (...labels) =>
      recorder
        .intervals(recorder.named('bus'), 0, Infinity)
        .filter(({ label }) => labels.includes(label)).length;
    expect(metrics).toMatchObject({
      'bus.reads': count('Instruction fetch', 'Read', 'Read to write'),
      'bus.upgrades': count('Upgrade'),
      'bus.busyCycles': simulation.readUse().bus.node,
    });
  });
});

describe('the network', () => {
  it('follows one message through three switches', async () => {
    const { events, recorder, cyclesIn, nameAt, rowsAt } = await trace(
      'clusters',
      { clusters: 2, pesPerCluster: 1 },
      buildC(`int words[5];
int main(void) {
  if (cw_pe_id() == 1) { cw_wait(9); return 0; }
  for (int i = 0; i < 50; i++) __asm__ volatile("");
  cw_send(1, words, words, 5, 9);
  cw_send_flush();
}`),
    );
    const [message] = events('message');
    expect(endsOf(message)).toEqual(['PE 0 sending', 'PE 1 receiving']);
    expect([message.pc, message.address].map(nameAt)).toEqual(['main', 'words']);
    // The published latency is 4n + 24, and two words of header go with the data.
    expect(message.text).toMatch(/5 words with id 9, .* after 44 cycles$/);
    const path = ['PE 0 sending', 'leaf0 port 0', 'root port 0', 'leaf1 uplink', 'PE 1 receiving'];
    expect(
      path.map((name) => cyclesIn([recorder.named(name)], 'Sending', 'Carrying', 'Receiving')),
    ).toEqual(path.map(() => 4 * 7));
    expect(events('block').map(({ lane }) => lane.spec.name)).toEqual(['PE 1', 'PE 0']);
    expect(events('release').map(endsOf)).toEqual([
      ['PE 0 sending', 'PE 0'],
      ['PE 1 receiving', 'PE 1'],
    ]);
    const during = (part, title) => rowsAt(message.cycle + 1, part, title);
    expect(during('pe0.0', 'Send queue')).toMatchObject([{ State: 'Sending', Symbol: 'words' }]);
    expect(during('pe1.0', 'ID table')).toMatchObject([{ Id: 9, Awaited: 'yes' }]);
    expect(during('root.0', 'Connections of root')).toMatchObject([
      { Input: 'port 0', Output: 'port 1', State: 'connected' },
    ]);
  });

  it.each(['full', 'half'])('agrees with the metrics in %s duplex', async (duplex) => {
    const { events, lanesOf, cyclesIn, recorder, metrics, result, simulation } = await trace(
      'clusters',
      { clusters: 2, pesPerCluster: 2, duplex },
      buildC(`int out[8], in[8];
int main(void) {
  int me = cw_pe_id();
  for (int step = 1; step < 4; step++) cw_send((me + step) % 4, out, in, 8, me);
  for (int step = 1; step < 4; step++) cw_wait((me + step) % 4);
  cw_send_flush();
}`),
    );
    const suspensions = lanesOf('DMA, sending')
      .flatMap((lane) => recorder.intervals(lane, 0, Infinity))
      .filter(({ label }) => label.startsWith('Suspended'));
    expect(metrics).toMatchObject({
      'network.transfers': events('message').length,
      'network.suspensions': suspensions.length,
      'network.waitCycles.switch': cyclesIn(lanesOf('Switch ports'), 'Waiting for the output'),
    });
    expect(metrics['network.waitCycles.switch']).toBeGreaterThan(0);
    const links = result.tables.find(({ title }) => title === 'Use of links').rows;
    const [up, down] = ['leaf1 port 0', 'PE 2 receiving'].map((name) =>
      cyclesIn([recorder.named(name)], 'Carrying', 'Receiving'),
    );
    expect(links).toContainEqual(['PE 2', up, down]);
    expect(simulation.readUse().pe2.ports.up).toBe((up + down) / (duplex === 'full' ? 2 : 1));
  });
});

it('keeps the use of a switch across the start of a region of interest', async () => {
  const settings = { clusters: 2, pesPerCluster: 2 };
  const { recorder, simulation, from } = await trace(
    'clusters',
    settings,
    buildWorkload('all-to-all'),
  );
  const carried = (until) =>
    recorder.lanes
      .filter(({ spec }) => spec.name.startsWith('leaf1 '))
      .flatMap((lane) => recorder.intervals(lane, 0, until))
      .reduce((sum, { label, cycles }) => sum + (label === 'Carrying' ? cycles : 0), 0);
  expect(carried(from)).toBeGreaterThan(0);
  expect(3 * simulation.readUse().leaf1.node).toBeCloseTo(carried(Infinity));
});

describe('specMEM', () => {
  it.each([
    [
      'a read that came too early',
      'cw_barrier(); sink = get()',
      'put(); cw_barrier()',
      'put',
      'get',
      /^US/,
    ],
    [
      'a write that came too early',
      'cw_barrier(); put()',
      'put(); cw_barrier()',
      'put',
      'put',
      /^SM/,
    ],
  ])('traces %s to both accesses', async (_, early, late, winner, loser, state) => {
    const { events, nameAt, rowsAt } = await trace('specmem', { cores: 2 }, pair(early, late));
    const [conflict] = events('conflict');
    expect(endsOf(conflict)).toEqual(['Core 0 speculation', 'Core 1 speculation']);
    expect([conflict.pc, conflict.to.pc, conflict.address].map(nameAt)).toEqual([
      winner,
      loser,
      'shared',
    ]);
    expect(events('abort')[0].pc).toBe(conflict.to.pc);
    expect(nameAt(events('rollback')[0].to.pc)).toBe('early');
    const lines = rowsAt(conflict.cycle, 'l1d.1', 'Lines');
    expect(lines.find(({ Symbol }) => Symbol === 'shared').State).toMatch(state);
  });

  it('tells of as many events as the metrics count', async () => {
    const { events, metrics } = await trace('specmem', {}, buildWorkload('radix-sort'), '256 4');
    const { 'specmem.rollbacks.remoteWrite': written, 'specmem.rollbacks.expiring': old } = metrics;
    expect(Math.min(written, old, metrics['specmem.successes'])).toBeGreaterThan(0);
    expect(events('conflict').filter(({ to }) => to?.pc).length).toBe(written + old);
    expect(events('abort').length).toBe(metrics['specmem.rollbacks']);
    expect(events('rollback').length).toBe(metrics['specmem.rollbacks']);
    expect(events('commit').length).toBe(metrics['specmem.successes']);
    expect(events('release').length).toBe(3 * metrics['specmem.barriers']);
  });
});

describe.each(['cache', 'standalone'])('synchronizing variables in the store %s', (store) => {
  it('trace a blocked read to the write that ends it', async () => {
    const { events, recorder, cyclesIn, nameAt, metrics, rowsAt } = await trace(
      'tsvm',
      { cores: 2, store },
      pair('sink = cw_sv_load(5)', 'cw_sv_store(5, 0x2a, 2, 0)'),
    );
    const blocks = events('block').filter(({ text }) => text.includes('tag 5'));
    const [release, ...more] = events('release');
    expect([blocks.length, more]).toEqual([metrics['tsvm.blocks.read'], []]);
    expect(endsOf(release)).toEqual(['Core 0', 'Core 1']);
    expect([release.pc, release.to.pc].map(nameAt)).toEqual(['main', 'early']);
    expect(release.to.cycle - blocks[0].cycle).toBe(metrics['tsvm.blockedCycles.read']);
    const shared = store === 'cache' ? 'updates' : 'tsvm';
    const lane = recorder.named(shared);
    const busy = lane.spec.states.slice(1).map(({ label }) => label);
    expect(cyclesIn([lane], ...busy)).toBe(metrics['tsvm.busCycles']);
    expect(rowsAt(release.cycle, `${shared}.0`, 'Blocked threads')).toMatchObject([
      { Thread: 1, Tag: 5, State: 'Blocked reading' },
    ]);
    expect(rowsAt(release.cycle + 1, 'tsvm.0', 'Entries')).toMatchObject([
      { Tag: 5, 'Reads to come': 2, Data: '0x0000002a' },
    ]);
  });
});

describe('accelerators', () => {
  it('trace a call of an SPRCP there and back', async () => {
    const { events, rowsAt } = await trace(
      'sprcp',
      { units: 1 },
      buildDesign({
        head: '.thread twice',
        body: 'mov dr0, 21, rls t0\nnop wait t0',
        hardware:
          'void twice(void) { exu_wait(EXU_LSU); exu_set(1, 2 * exu_get(0)); exu_release(EXU_LSU); }',
        main: 'call();',
      }),
    );
    const [core, lsu, thread] = ['Core 0', 'SPRCP 0 LSU', 'SPRCP 0 thread 0'];
    expect(events('message').map(endsOf)).toEqual([
      [core, lsu],
      [core, lsu],
      [lsu, core],
    ]);
    const releases = events('release');
    expect(releases.map(endsOf)).toEqual([
      [lsu, thread],
      [thread, lsu],
    ]);
    const { cycle } = releases[1].to;
    expect(rowsAt(cycle, 'sprcp0.0', 'Sync bits that are set')).toEqual([
      { Bit: 'bit 0 of RLSR1', Meaning: 'thread 0 has released the LSU' },
    ]);
    expect(rowsAt(cycle, 'sprcp0.0', 'Registers that are not zero')).toContainEqual(
      expect.objectContaining({ Register: 'DR1', Decimal: 42 }),
    );
  });

  it('trace a procedure of the DRHP from the core, over the planes, and back', async () => {
    const { events, metrics, result, rowsAt, from } = await trace(
      'drhp',
      {},
      buildWorkload('square-roots'),
      '40',
    );
    const messages = events('message');
    expect(endsOf(messages[0])).toEqual(['Core 0', 'DRHP control plane']);
    expect(messages.at(-1).to.lane.spec.name).toBe('Core 0');
    const commands = messages.filter(({ lane }) => lane.spec.name === 'DRHP control plane');
    const { rows } = result.tables.find(({ title }) => title === 'DRHP: planes over time');
    expect(commands.map(({ to }) => [to.lane.spec.name, to.cycle - from])).toEqual(
      rows.map(([plane, , , , start]) => [`DRHP ${plane}`, start]),
    );
    const loads = commands.filter(({ text }) => text.includes('the load of'));
    expect(loads.length).toBe(metrics['drhp.loads']);
    expect(rowsAt(loads[0].to.cycle + 1, 'drhp.0', 'Plane table')).toMatchObject([
      { Plane: 'PP1', Design: 'worker', Loading: 1 },
    ]);
  });
});
