import { describe, expect, it } from 'vitest';
import { stateColours } from '@core/common/palette';
import { drawFigure } from '@core/lab/charts/drawing/option';
import { runFigures } from '@core/lab/charts/run-figures';
import { coreLane } from '@core/machine/cpu/core-lane';
import { CYCLE_CATEGORIES } from '@core/machine/cpu/cycle-categories';
import { ACTIVITY_STATES } from '@core/mechanisms/drhp/trace';
import { PHASE_STATES } from '@core/mechanisms/htm/trace';
import { SPECULATION_STATES } from '@core/mechanisms/specmem/trace';
import { CATEGORY_STATES } from '@core/mechanisms/sprcp/trace';
import { figureOf } from '../../../support/datasets';

const CORE_STATES = Object.fromEntries(
  coreLane('Core', 0).states.map((state, at) => [CYCLE_CATEGORIES[at].name, state]),
);

/** What the drawing library is told, by the names in the legend. */
function drawn(figure, dark = false) {
  const { option } = drawFigure(figure, { width: 600, dark, patterns: false, captioned: false });
  const bars = option.series.filter(({ type }) => type === 'bar');
  return Object.fromEntries(bars.map(({ name, itemStyle }) => [name, itemStyle.color]));
}

/** The timeline, the profile and the debugger take their colours from the lane. */
function onLane(states, dark = false) {
  const colours = stateColours(Object.values(states), dark);
  return Object.fromEntries(Object.keys(states).map((name, at) => [name, colours[at]]));
}

const stackOf = (layers, metrics) =>
  figureOf([[{ program: 'a' }, metrics]], { kind: 'stacked', layers });

describe.each([false, true])('with dark = %s', (dark) => {
  it.each([[Object.keys(CORE_STATES)], [['busy', 'memory', 'idle']], [['busy', 'barrier']]])(
    'summaries and experiments draw %j as the timeline does',
    (present) => {
      const metrics = { cycles: present.length };
      for (const prefix of ['cores', 'core0']) {
        metrics[`${prefix}.cycles`] = present.length;
        for (const name in CORE_STATES)
          metrics[`${prefix}.cycles.${name}`] = +present.includes(name);
      }
      const lane = onLane(CORE_STATES, dark);
      const wanted = Object.fromEntries(
        present.map((name) => [CORE_STATES[name].label, lane[name]]),
      );
      expect(drawn(runFigures({ metrics, tables: [] })[0], dark)).toEqual(wanted);
      expect(drawn(stackOf([], metrics), dark)).toEqual(wanted);
      expect(new Set(Object.values(wanted)).size).toBe(present.length);
    },
  );

  it.each([
    ['cores.cycles', CORE_STATES],
    ['htm.time', PHASE_STATES],
    ['sprcp0.thread1', CATEGORY_STATES],
    ['drhp.plane0', ACTIVITY_STATES],
  ])('a chart’s own layers of %s have the lane’s colours, in any order', (prefix, states) => {
    const names = Object.keys(states).reverse();
    const metrics = Object.fromEntries(names.map((name) => [`${prefix}.${name}`, 1]));
    const layers = names.map((name) => ({ name, metric: `100 * ${prefix}.${name} / cycles` }));
    expect(drawn(stackOf(layers, { ...metrics, cycles: 9 }), dark)).toEqual(onLane(states, dark));
  });
});

it('gives the wait at the barrier one colour on every kind of lane', () => {
  const { barrier } = onLane(CORE_STATES);
  expect(onLane(PHASE_STATES).barrier).toBe(barrier);
  expect(onLane(SPECULATION_STATES).waiting).toBe(barrier);
});

it('keeps layers apart that are no category, or the same one', () => {
  const metrics = { cycles: 9, 'core0.cycles.memory': 1, 'core1.cycles.memory': 2 };
  const formulas = ['cycles - core0.cycles.memory', 'core0.cycles.memory', 'core1.cycles.memory'];
  const layers = formulas.map((metric) => ({ name: metric, metric }));
  const colours = Object.values(drawn(stackOf(layers, metrics)));
  expect(colours[1]).toBe(onLane(CORE_STATES).memory);
  expect(new Set(colours).size).toBe(3);
});

it('leaves a series its colour when another is filtered out', () => {
  const rows = ['a', 'b', 'c'].map((system) => [{ system }, 5]);
  const { b, c } = drawn(figureOf(rows, { series: ['system'] }));
  const filtered = figureOf(rows, { series: ['system'], filters: { system: ['b', 'c'] } });
  expect(drawn(filtered)).toEqual({ b, c });
});
