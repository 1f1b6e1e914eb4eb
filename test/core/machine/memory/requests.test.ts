import { expect, it } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { Access } from '@core/machine/memory/request';
import { parseSettings } from '@core/machine/system/settings';
import { Simulation } from '@core/machine/system/simulation';
import { buildWorkload } from '../../../support/accelerators';
import { buildC, smp, template } from '../../../support/guest';
import { LATE_CATALOGUE, LateMemory } from '../../../support/late-memory';
import { coherenceRuns } from '../../../support/random-system';
import { Recorder, rowsOf } from '../../../support/trace-recorder';

const memoryOf = ({ parts }) =>
  parts.find(({ instance }) => instance instanceof LateMemory).instance;

function runTraced(catalogue, input) {
  const tracer = new Recorder();
  const simulation = (tracer.simulation = new Simulation(catalogue, { ...input, tracer }));
  const { status, stdout, cycles, totalCycles, metrics, tables } = simulation.advance(Infinity);
  // Text is quick to compare, and these are long.
  const lanes = tracer.lanes.map((lane) => JSON.stringify(tracer.intervals(lane, 0, totalCycles)));
  return { simulation, lanes, result: { status, stdout, cycles, totalCycles, metrics, tables } };
}

function expectNoChange(input) {
  const [prompt, late] = [CATALOGUE, LATE_CATALOGUE].map((each) => runTraced(each, input));
  expect(late.result).toEqual(prompt.result);
  expect(late.lanes.findIndex((lane, index) => lane !== prompt.lanes[index])).toBe(-1);
  return { ...late.result, answers: memoryOf(late.simulation).answers };
}

it.each([
  ['radix-sort', 'smp cores=4', '2000'],
  ['radix-sort', 'smp cores=4 interconnect=directory l2=private', '2000'],
  ['kmeans', 'htm cores=4', '-n 200', /\.aborts$/],
  ['kmeans', 'htm cores=4 interconnect=bus policy=requester-stalls', '-n 200', /\.aborts$/],
  ['radix-sort', 'specmem cores=4', '2000', /\.rollbacks$/],
  ['radix-sort', 'specmem cores=4 variant=basic l2=true', '2000', /\.rollbacks$/],
  ['lorenz', 'tsvm cores=4 memory.latency=20', '30'],
])('late answers change no figure or lane of %s on %s', async (name, line, args, needed) => {
  const [system, ...settings] = line.split(' ');
  const { status, metrics, answers } = expectNoChange({
    system: template(system, parseSettings(settings)),
    elf: await buildWorkload(name),
    args: args.split(' '),
    seed: 1,
  });
  expect(status).toBe('ok');
  expect(answers).toBeGreaterThan(50);
  if (needed)
    expect(Object.keys(metrics).some((key) => needed.test(key) && metrics[key] > 0)).toBe(true);
});

it.each(['', 'htm tsvm sprcp drhp', 'specmem tcsm sprcp drhp'])(
  'late answers change nothing on random systems with [%s]',
  async (names) => {
    let answers = 0;
    for (const input of await coherenceRuns(names.split(' ').filter(Boolean), 2)) {
      const plain = JSON.stringify(input.system).replaceAll(
        '"pipelined":true',
        '"pipelined":false',
      );
      answers += expectNoChange({ ...input, system: JSON.parse(plain) }).answers;
    }
    expect(answers).toBeGreaterThan(0);
  },
);

const MARKED = `
#include <stdio.h>
static int lines[4][256] __attribute__((aligned(256)));
extern char load[], store[], atomic[], far[];
int main(void) {
  __asm__ volatile(
      "load: lw t0, 0(%0)\\n"
      "store: sw t0, 0(%1)\\n"
      "atomic: amoadd.w t0, t0, (%2)\\n"
      "j far\\n.balign 256\\n.skip 256\\nfar: j 1f\\n.skip 256\\n1:"
      :: "r"(lines[1]), "r"(lines[2]), "r"(lines[3]) : "t0", "memory");
  printf("%p %p %p %p %p %p %p", lines[1], load, lines[2], store, lines[3], atomic, far);
}`;

it('a level sees the PC of a load, a store, an atomic and a fetch', async () => {
  const input = { system: smp({ cores: 1 }), elf: await buildC(MARKED) };
  const simulation = new Simulation(LATE_CATALOGUE, input);
  const [a, load, b, store, c, atomic, far] = simulation
    .advance(Infinity)
    .stdout.split(' ')
    .map(Number);
  const { seen } = memoryOf(simulation);
  expect(seen).toContainEqual({ access: Access.Load, address: a, pc: load });
  expect(seen).toContainEqual({ access: Access.Store, address: b, pc: store });
  expect(seen).toContainEqual({ access: Access.Update, address: c, pc: atomic });
  expect(seen).toContainEqual({ access: Access.Fetch, address: far, pc: far });
});

it('the debugger says that a bus which waits for an answer has no known end', async () => {
  const input = { system: smp({ cores: 1 }), elf: await buildC(MARKED) };
  const simulation = new Simulation(LATE_CATALOGUE, input);
  simulation.advance(40);
  const { node } = simulation.parts.find(({ definition }) => definition.type === 'bus');
  expect(rowsOf(simulation, `${node.id}.0`, 'Bus')).toMatchObject([
    { 'Next grant from': 'not yet known', 'Busy until': 'not yet known' },
  ]);
});
