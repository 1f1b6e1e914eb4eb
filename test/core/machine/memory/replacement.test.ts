import { expect, it } from 'vitest';
import { Random } from '@core/machine/engine/random';
import { HitTable, SET_SHIFT, Word } from '@core/machine/memory/hit-table';
import { Replacement } from '@core/machine/memory/replacement';
import { POLICIES, REPLACEMENTS } from '@core/machine/memory/replacement-policies';

const [SETS, WAYS] = [2, 4];
const policyOf = (name) => new POLICIES[name](SETS, WAYS, new Random(1, 'victims'));

// After ways 0 to 3 are filled and way 0 is used, the tree points to the right half, and away from 3.
it.each([
  ['lru', 1],
  ['fifo', 0],
  ['plru', 2],
])('%s gives up way %i, whatever happens in another set', (name, way) => {
  const policy = policyOf(name);
  for (const each of [0, 1, 2, 3]) policy.touch(1, each, true);
  policy.touch(1, 0, false);
  policy.touch(0, way, true);
  expect(policy.victim(1)).toBe(way);
});

it.each(REPLACEMENTS)('%s chooses the same with a hit table as when told of each hit', (name) => {
  const random = new Random(2, 'uses');
  const told = policyOf(name);
  const hits = new HitTable(SETS, 16);
  const replacement = new Replacement(policyOf(name), SETS, WAYS);
  replacement.follow(hits);
  for (let step = 0; step < 2000; step++) {
    const set = random.below(SETS);
    const filled = random.below(5) === 0;
    const way = filled ? told.victim(set) : random.below(WAYS);
    const [slot, entry] = [set * WAYS + way, set << SET_SHIFT];
    if (filled) expect(replacement.victim(set)).toBe(slot);
    told.touch(set, way, filled);
    if (!filled && hits.entries[entry + Word.Second + Word.Slot] === slot) hits.swap(entry);
    else if (filled || hits.newestSlot(set) !== slot) replacement.used(set, slot, filled);
  }
});
