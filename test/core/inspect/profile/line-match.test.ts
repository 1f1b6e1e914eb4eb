import { expect, it } from 'vitest';
import { matchLines } from '@core/inspect/profile/line-match';

const match = (before, after) =>
  Object.fromEntries(matchLines([...before].join('\n'), [...after].join('\n')));

it('follows lines through insertions, and forgets those that were edited', () => {
  expect(match('ab}', 'ab}')).toEqual({ 1: 1, 2: 2, 3: 3 });
  expect(match('ab}c}', 'xab}yc}z')).toEqual({ 1: 2, 2: 3, 3: 4, 4: 6, 5: 7 });
  expect(match('abc', 'aBc')).toEqual({ 1: 1, 3: 3 });
  expect(match('}}}', '}')).toEqual({ 1: 1 });
});
