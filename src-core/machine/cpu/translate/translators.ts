import { Arena } from '../../engine/arena';
import type { Machine } from '../../engine/machine';
import type { Hart } from '../hart/hart';
import { MAX_RUN } from '../hart/hart-layout';
import { profileOf, TALLY_FIELD_MASK } from './convention';
import { Translator } from './translator';

/** About as many cycles as can be interpreted in the time that a translation takes. */
const USUAL_THRESHOLD = 10_000;
/** A core with no instruction cache has a fetch table of one instruction. */
const SINGLE_INSTRUCTION = 1;

class Translators {
  readonly byEdition: WeakMap<object, Map<string, Translator>> = new WeakMap();
}

function isTranslatable({ words, data, fetchHits, timing }: Hart, arena: Arena): boolean {
  return (
    arena.holds(words) &&
    (arena.holds(data) || data.byteLength === 0) &&
    fetchHits.lineShift !== SINGLE_INSTRUCTION &&
    MAX_RUN + timing.longest <= TALLY_FIELD_MASK
  );
}

/** The translator for a hart's present code. All harts like it share it. */
export function translatorFor(machine: Machine, hart: Hart): Translator {
  const arena = machine.shared(Arena);
  const { byEdition } = machine.shared(Translators);
  const known = byEdition.get(hart.code.edition) ?? new Map<string, Translator>();
  const profile = isTranslatable(hart, arena) ? profileOf(hart) : undefined;
  const key = JSON.stringify(profile);
  if (!known.has(key))
    known.set(
      key,
      new Translator(arena, profile, machine.options.translateAfter ?? USUAL_THRESHOLD),
    );
  byEdition.set(hart.code.edition, known);
  return known.get(key)!;
}
