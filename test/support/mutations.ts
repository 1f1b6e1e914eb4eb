import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '@core/common/errors';

/** How many times more inputs to try than usual. */
const EFFORT = Number(process.env.COREWRIGHT_FUZZ ?? 1);

const ODD = [
  ...['', '0', '-1', '1e9', '1e999', '4294967296', '65536', '0.5', '0x', 'NaN', 'null', 'true'],
  ...['[]', '{}', '"', '""', '"0"', "'", '\\', '(', ')', '[', ']', '{', '}', ',', ':', '.', '..'],
  ...['\n', ' ', '\0', '\ud800', '３', '名', '__proto__', 'constructor', '"constructor"', '/*'],
];
const tokensOf = (text) => text.match(/"[^"\n]*"|[\w.%@!]+|\s+|[^]/g);

/** Valid texts with a few tokens swapped for others, for odd ones, or for long runs of one. */
export function mutatedText(samples) {
  const edit = fc.record({
    at: fc.noBias(fc.nat()),
    kind: fc.constantFrom('own', 'own', 'odd', 'odd', 'insert', 'repeat', 'cut'),
    choice: fc.noBias(fc.nat()),
  });
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples.map(tokensOf)), edits).map(([original, changes]) => {
    const tokens = [...original];
    const words = original.flatMap((token, at) => (token.trim() ? at : []));
    for (const { at, kind, choice } of changes) {
      const place = words[at % words.length];
      const odd = ODD[choice % ODD.length];
      if (kind === 'own') tokens[place] = original[words[choice % words.length]];
      if (kind === 'odd') tokens[place] = odd;
      if (kind === 'insert') tokens[place] += odd;
      if (kind === 'repeat')
        tokens[place] = (choice % 2 ? odd : original[place]).slice(0, 4).repeat(5000);
      if (kind === 'cut') tokens.fill('', place, place + (choice % 8));
    }
    return tokens.join('');
  });
}

const ODD_VALUES = [0, -1, 1, 3, 0.5, 2 ** 31, 1e15, '', 'none', 'constructor', null, true, [], {}];

/** Every place in a JSON value, as its holder and its key. */
const placesIn = (value) =>
  Object.entries(value).flatMap(([key, child]) => [
    [value, key],
    ...(typeof child === 'object' && child !== null ? placesIn(child) : []),
  ]);

/** Valid JSON in which a few values are odd, missing, or taken from elsewhere. It gets past the syntax. */
export function mutatedJson(samples) {
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.nat()), fc.nat(4));
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([text, changes]) => {
    const root = JSON.parse(text);
    const places = placesIn(root);
    for (const [at, choice, kind] of changes) {
      const [holder, key] = places[at % places.length];
      const alike = places.filter((place) => place[1] === key);
      const [other] = alike[choice % alike.length];
      if (kind === 0 && Array.isArray(holder)) holder.splice(Number(key), 1);
      else if (kind === 0) delete holder[key];
      else
        holder[key] = structuredClone(
          kind === 1 ? ODD_VALUES[choice % ODD_VALUES.length] : other[key],
        );
    }
    return JSON.stringify(root);
  });
}

/** Each input is taken, or is refused with a message. Both must happen, or the inputs test little. */
export async function takesOrRefuses(inputs, numRuns, read) {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(inputs, async (input) => {
      try {
        await read(input);
        seen.add('taken');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/\w+ \w+/);
        expect(error.message).not.toContain('[object ');
        seen.add('refused');
      }
    }),
    { seed: 13, numRuns: numRuns * EFFORT, endOnFailure: true },
  );
  expect([...seen].sort()).toEqual(['refused', 'taken']);
}
