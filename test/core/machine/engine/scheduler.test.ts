import { expect, it } from 'vitest';
import { Random } from '@core/machine/engine/random';
import { Scheduler } from '@core/machine/engine/scheduler';

it.each([1, 2, 3, 4, 5, 6])(
  'wakes agents in the order of a plain sorted list (seed %i)',
  (seed) => {
    const random = new Random(seed, 'scheduler');
    const scheduler = new Scheduler();
    const count = [3, 40, 130][seed % 3];
    const pending = Array(count).fill(Infinity);
    let acted = 0;
    const wakeSome = (agent) => {
      const delay =
        agent > 0 && random.below(20) === 0
          ? Infinity
          : 1 + random.below([3, 50, 1030, 5000, 2 ** 33][random.below(5)]);
      pending[agent] = scheduler.now + delay;
      scheduler.wake(agent, pending[agent]);
    };
    for (let id = 0; id < count; id++) {
      scheduler.add({
        act() {
          const earliest = Math.min(...pending);
          expect([scheduler.now, id]).toEqual([earliest, pending.indexOf(earliest)]);
          pending[id] = Infinity;
          if (++acted > 3000) return;
          wakeSome(id);
          wakeSome(random.below(count));
          wakeSome(random.below(count));
        },
      });
    }
    pending.forEach((_, agent) => wakeSome(agent));
    scheduler.runUntil(1e15);
    expect(acted).toBeGreaterThan(3000);
    expect(pending.every((time) => time === Infinity)).toBe(true);
  },
);
