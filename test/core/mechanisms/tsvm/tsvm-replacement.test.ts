import { expect, it } from 'vitest';
import { Random } from '@core/machine/engine/random';
import { CacheEntries } from '@core/mechanisms/tsvm/cache-entries';

const PERIOD = 100;

/** Five variables in use, under tags 0 to 4, all accessed in the first period. */
function fullCache() {
  const entries = new CacheEntries(5, PERIOD, new Random(1, 'test'));
  for (let tag = 0; tag < 5; tag++) {
    const entry = entries.victim(0);
    entries.assign(entry, tag);
    entry.count = 1;
    entries.touch(entry, 0);
  }
  return entries;
}

const victims = (entries, now) =>
  [...new Set(Array.from({ length: 200 }, () => entries.victim(now)?.tag))].sort();

it('draws from the entries whose access flag is clear, or from all if none is', () => {
  const entries = fullCache();
  expect(victims(entries, PERIOD - 1)).toEqual([0, 1, 2, 3, 4]);
  for (const tag of [0, 3]) entries.touch(entries.find(tag), PERIOD);
  expect(victims(entries, PERIOD + 1)).toEqual([1, 2, 4]);
  expect(victims(entries, 2 * PERIOD)).toEqual([0, 1, 2, 3, 4]);
});

it('takes an empty entry before a variable in use, and never a no-replace one', () => {
  const entries = fullCache();
  entries.find(2).count = 0;
  expect(victims(entries, 0)).toEqual([2]);
  entries.find(2).noReplace = entries.find(4).noReplace = true;
  expect(victims(entries, 0)).toEqual([0, 1, 3]);
  for (const entry of entries.all) entry.noReplace = true;
  expect(entries.victim(0)).toBeUndefined();
});
