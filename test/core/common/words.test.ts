import fc from 'fast-check';
import { join, split } from 'shlex';
import { expect, it } from 'vitest';
import { splitWords, withShellMeaning } from '@core/common/words';

const r = String.raw;
const words = (text) => splitWords(text, 'The arguments');

it.each([
  [r`C:\data\in.txt`, [r`C:\data\in.txt`]],
  [r`--in=..\data\*.txt \d+`, [r`--in=..\data\*.txt`, r`\d+`]],
  [r`\\server\share\$x`, [r`\\server\share\$x`]],
  [r`"\\server\my share" "C:\a b\c"`, [r`\\server\my share`, r`C:\a b\c`]],
  [r`C:\*.txt D:\ C:\out\ 5`, [r`C:\*.txt`, 'D:\\', 'C:\\out\\', '5']],
  ['out\\', ['out\\']],
  [r`資料\表.txt`, [r`資料\表.txt`]],
  [r`-DTEXT=\"hi\n\"`, [r`-DTEXT="hi\n"`]],
])('keeps the backslashes of %s', (text, expected) => {
  expect(words(text)).toEqual(expected);
});

it.each([
  r`a\ b \"c\" it\'s`,
  r`C:\\data\\in.txt`,
  r`-DF\(x\)=x\*2 \$HOME`,
  r`"say \"hi\"\n" "a\\b" 'a\\b' ""`,
  r`$'a\tb' $"c"`,
  'a \\\n b\\\nc',
])('reads the deliberate escapes of %s as a shell does', (text) => {
  expect(words(text)).toEqual(split(text));
  expect(withShellMeaning(text)).toBe(text);
});

const tricky = fc.string({ unit: fc.constantFrom(...'\\\\\'"$ \nC:a*') });

it('gives back any words that were quoted, as an axis quotes its values', () => {
  fc.assert(
    fc.property(fc.array(tricky), (list) => void expect(words(join(list))).toEqual(list)),
    { seed: 1, numRuns: 1000 },
  );
});

it('can spell any text so that it means what it did to simulator 2', () => {
  fc.assert(
    fc.property(tricky, (text) => {
      let before;
      try {
        before = split(text);
      } catch {
        return;
      }
      expect(words(withShellMeaning(text))).toEqual(before);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

it('refuses an open quote in plain words', () => {
  expect(() => words(r`"C:\my data\"`)).toThrow(/quote " is never closed.*single quotes/);
});
