import { CATALOGUE } from '@core/catalogue';
import { Simulation } from '@core/machine/system/simulation';
import { makeSystem } from '@core/machine/system/system-file';
import { template } from './guest';

export const clusters = (settings = {}) => template('clusters', settings);

/** A root with leaves of these sizes and some PEs of its own. The wires list the root's PEs first. */
export function tree(sizes, rootPes, settings = {}, pe = {}) {
  const groups = [
    ...(rootPes > 0 ? [['root', rootPes]] : []),
    ...sizes.map((size, index) => [`leaf${index}`, size]),
  ];
  return makeSystem(
    'tree',
    [
      { id: 'root', type: 'root-switch', parameters: settings },
      ...sizes.map((_, index) => ({ id: `leaf${index}`, type: 'leaf-switch', parameters: {} })),
      ...groups.map(([parent, copies]) => ({
        id: `on-${parent}`,
        type: 'pe',
        parameters: { copies, ...pe },
      })),
    ],
    [
      ...groups.map(([parent]) => ({ from: `on-${parent}.up`, to: `${parent}.down` })),
      ...sizes.map((_, index) => ({ from: `leaf${index}.up`, to: 'root.down' })),
    ],
  );
}

/** Runs to the end, and lists each transfer as its flag appears. */
export function observe(input) {
  const simulation = new Simulation(CATALOGUE, { maxCycles: 5e6, ...input });
  const { statistics } = simulation.parts.find(({ instance }) => 'statistics' in instance).instance;
  const record = statistics.record.bind(statistics);
  const transfers = [];
  statistics.record = (transfer, latency) => {
    const { source, target, words, id, issuedAt } = transfer;
    transfers.push({ source, target, words, id, issuedAt, latency });
    record(transfer, latency);
  };
  return { ...simulation.advance(Infinity), transfers };
}
