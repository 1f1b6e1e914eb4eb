/** The optional extensions, in the order of an ISA's name. */
export const EXTENSIONS = {
  m: 'multiplication and division',
  a: 'atomics',
  f: 'single-precision floating point',
  d: 'double-precision floating point',
  c: 'compressed instructions',
} as const;

export type Extension = keyof typeof EXTENSIONS;

/** An instruction set. Every one has the counters of Zicsr, and `fence.i`. */
export interface Isa {
  /** As `-march` takes it, and the same for equal sets: `rv32imafdc` for RV32GC. */
  name: string;
  extensions: readonly Extension[];
}

const BASE = 'rv32';
const ALL = Object.keys(EXTENSIONS) as Extension[];

function isaWith(has: (extension: Extension) => boolean): Isa {
  const extensions = ALL.filter((each) => has(each) || (each === 'f' && has('d')));
  return { name: `${BASE}i${extensions.join('')}`, extensions };
}

/** Reads one of `ISA_CHOICES` other than `any`, or a value of `-march` that the compiler took. */
export function parseIsa(text: string): Isa {
  const letters = text.slice(BASE.length).split('_')[0].replace('g', 'imafd');
  return isaWith((extension) => letters.includes(extension));
}

/** What runs on all of these. */
export const commonIsa = (isas: readonly Isa[]): Isa =>
  isaWith((extension) => isas.every(({ extensions }) => extensions.includes(extension)));

/** The value of a core's `isa` that restricts nothing. */
export const ANY_ISA = 'any';
/** What sources are built for unless a core or a flag says otherwise. */
export const DEFAULT_ISA: Isa = parseIsa('rv32gc');

const SUBSETS = Array.from(
  { length: 2 ** ALL.length },
  (_, bits) => isaWith((extension) => ((bits >> ALL.indexOf(extension)) & 1) === 1).name,
);

export const ISA_CHOICES: readonly string[] = [
  ANY_ISA,
  'rv32gc',
  'rv32g',
  ...[...new Set(SUBSETS)].sort(),
];

/** What a core with this `isa` is restricted to. */
export const restrictionOf = (value: string): Isa | undefined =>
  value === ANY_ISA ? undefined : parseIsa(value);

/** The calling convention, which passes in floating-point registers whatever fits them. */
export function abiOf({ extensions }: Isa): string {
  return `ilp32${(['d', 'f'] as const).find((each) => extensions.includes(each)) ?? ''}`;
}
