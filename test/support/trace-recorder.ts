import { CATALOGUE } from '@core/catalogue';
import { Simulation } from '@core/machine/system/simulation';

/** A tracer that keeps everything, written from the interface's comments alone. */
export class Recorder {
  lanes = [];
  events = [];
  simulation;

  lane(spec) {
    const changes = [{ state: spec.initial, cycle: 0 }];
    const lane = {
      spec,
      changes,
      enter: (state, cycle, pc, detail) => {
        if (!spec.states[state] || !Number.isInteger(cycle))
          throw new Error(`${spec.name} entered state ${state} at ${cycle}.`);
        if (cycle < this.now() && !spec.revises)
          throw new Error(`${spec.name} went back from ${this.now()} to ${cycle}.`);
        while (changes.length > 0 && changes.at(-1).cycle >= cycle) changes.pop();
        changes.push({ state, cycle, pc, detail: detail?.() });
      },
      event: (event) => this.events.push({ ...event, lane, region: this.region() }),
    };
    this.lanes.push(lane);
    return lane;
  }

  now() {
    return this.simulation?.cycle ?? 0;
  }

  /** The marks so far, which tell whether the counts include what happens now. */
  region() {
    return { start: this.simulation.regionStart, ended: this.simulation.regionEnd !== undefined };
  }

  named(name) {
    return this.lanes.find(({ spec }) => spec.name === name);
  }

  /** A lane's intervals, cut to a range of cycles. */
  intervals({ spec, changes }, from, to) {
    return changes.flatMap((change, index) => {
      const start = Math.max(from, change.cycle);
      const cycles = Math.min(to, changes[index + 1]?.cycle ?? to) - start;
      return cycles > 0 ? [{ ...change, ...spec.states[change.state], start, cycles }] : [];
    });
  }
}

/** Runs a program to its end. With `probed`, the cores' own lanes are filled in too. */
export function traced(input, probed = false) {
  const recorder = new Recorder();
  const simulation = new Simulation(CATALOGUE, { ...input, tracer: recorder });
  recorder.simulation = simulation;
  if (probed) for (const core of simulation.cores) core.watch({ enter() {} });
  const result = simulation.advance(Infinity);
  const [from, to] = [simulation.regionStart, simulation.regionEnd ?? result.totalCycles];
  return {
    recorder,
    simulation,
    result,
    from,
    to,
    /** The events of a kind that were told in the region of interest. */
    events: (kind) =>
      recorder.events.filter(
        (event) => event.kind === kind && event.region.start === from && !event.region.ended,
      ),
    /** The cycles of the region that lanes spent in states of these labels. */
    cyclesIn: (lanes, ...labels) =>
      lanes
        .flatMap((lane) => recorder.intervals(lane, from, to))
        .reduce((sum, { label, cycles }) => sum + (labels.includes(label) ? cycles : 0), 0),
  };
}

/** Every view of every part, by node and copy. */
export function viewsOf(simulation) {
  const { symbols } = simulation.host.kernels[0];
  const names = new Map();
  const symbolAt = (address) => {
    if (!names.has(address)) names.set(address, symbols.describe(address));
    return names.get(address);
  };
  for (const { instance } of simulation.parts) instance.settle?.();
  return Object.fromEntries(
    simulation.parts.map(({ definition, instance, node, copy }) => [
      `${node.id}.${copy}`,
      definition.views?.(instance, symbolAt) ?? [],
    ]),
  );
}

/** The rows of one view, as objects by column. */
export function rowsOf(simulation, part, title) {
  const { columns, rows } = viewsOf(simulation)[part].find((table) => table.title === title);
  return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
}
