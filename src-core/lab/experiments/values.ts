import { InputError } from '../../common/errors';
import { formatSize } from '../../common/sizes';
import { normalize, parseSize } from '../../machine/engine/parameters';

export const MAX_POINTS = 100_000;

const RANGE = /^(\S+?(?:\s?[kmg]i?b?)?)\s*\.\.\s*(.+?)(?:\s*([x×*+]|step)\s*([\d.].*))?$/i;
/** No range is longer, and the pattern would be slow on text that is. */
const LONGEST_RANGE = 100;
const HINT = 'Write a range as 1..8, 0..100 +10 or 1..32 x2.';

function expandRange(
  item: string,
  [from, to, operator = '+', step = '1']: (string | undefined)[],
): string[] {
  const [first, last, stride] = [from, to, step].map((text) => parseSize(text!.trim()));
  const multiplies = /[x×*]/i.test(operator);
  if (![first, last, stride].every(Number.isFinite))
    throw new InputError(`"${item}" is not a range. ${HINT}`);
  if (last < first) throw new InputError(`The range "${item}" ends before it starts.`);
  if (multiplies ? stride <= 1 || first <= 0 : stride <= 0)
    throw new InputError(`The range "${item}" would never reach its end.`);
  const count =
    Math.floor(
      (multiplies ? Math.log(last / first) / Math.log(stride) : (last - first) / stride) + 1e-9,
    ) + 1;
  if (count > MAX_POINTS)
    throw new InputError(`The range "${item}" has more than ${MAX_POINTS} values. ${HINT}`);
  const isSize = /[kmg]i?b$/i.test(from!) || /[kmg]i?b$/i.test(to!);
  return Array.from({ length: count }, (_, index) => {
    const value = Number(
      (multiplies ? first * stride ** index : first + stride * index).toPrecision(14),
    );
    return isSize ? formatSize(value) : String(value);
  });
}

/** Reads `1, 2, 4`, `1..32 x2`, `4KiB..64KiB x2` or any mixture. Quotes keep an item as it is. */
export function parseValues(text: string): string[] {
  const items =
    text
      .match(/(?:"[^"]*"|[^,，、])+/g)
      ?.map((item) => item.trim())
      .filter(Boolean) ?? [];
  if (items.length === 0)
    throw new InputError(`There are no values. Separate them with commas. ${HINT}`);
  const valuesIn = (item: string): string[] => {
    if (/^".*"$/s.test(item)) return [item.slice(1, -1)];
    const plain = normalize(item);
    if (/^0\d\d$/.test(plain))
      throw new InputError(
        `"${text}" seems to have a thousands separator. Here a comma separates values.`,
      );
    const range = /^-?\d/.test(plain) && plain.length <= LONGEST_RANGE ? RANGE.exec(plain) : null;
    return range ? expandRange(item, range.slice(1)) : [/^[-\d.]+$/.test(plain) ? plain : item];
  };
  let count = 0;
  const values = items.flatMap((item) => {
    const more = valuesIn(item);
    count += more.length;
    if (count > MAX_POINTS) throw new InputError(`The list has more than ${MAX_POINTS} values.`);
    return more;
  });
  return [...new Set(values)];
}
