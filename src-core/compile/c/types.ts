import { lookUp } from '../../common/errors';
import type { TypeName } from './clang-ast';

export interface ValueType {
  /** The C name of the scalar, or of an array's elements. */
  element: string;
  /** The first is 0 for a pointer, or an array of unknown length. */
  dimensions: number[];
  isConstant: boolean;
  isRestricted: boolean;
}

export const SIZES: Readonly<Record<string, number>> = {
  _Bool: 1,
  char: 1,
  'signed char': 1,
  'unsigned char': 1,
  short: 2,
  'unsigned short': 2,
  int: 4,
  'unsigned int': 4,
  long: 4,
  'unsigned long': 4,
  'long long': 8,
  'unsigned long long': 8,
  float: 4,
  double: 8,
};

export const isFloating = (type: string): boolean => type === 'float' || type === 'double';
/** An integer that arithmetic does not promote. */
export const isWideInteger = (type: string): boolean => SIZES[type] >= 4 && !isFloating(type);

export const isWordInteger = (type: string): boolean => SIZES[type] === 4 && !isFloating(type);
export const isUnsigned = (type: string): boolean => type.startsWith('unsigned');
export const isArray = ({ dimensions }: ValueType): boolean => dimensions.length > 0;
export const elementCount = ({ dimensions }: ValueType): number =>
  dimensions.reduce((product, length) => product * length, 1);

export const scalarType = (element: string): ValueType => ({
  element,
  dimensions: [],
  isConstant: false,
  isRestricted: false,
});

/** clang resolves a typedef only if it is the whole type, and not in `uint32_t *`. */
export const spellingOf = ({ qualType, desugaredQualType }: TypeName): string =>
  desugaredQualType ?? qualType;

/** The parts of a spelling such as `const float (*restrict)[4]`. */
export interface Declarator {
  /** With its qualifiers. It may be a typedef. */
  base: string;
  /** The `*` with its qualifiers and brackets. */
  pointer?: string;
  /** Nothing stands for `[]`. */
  lengths: (number | undefined)[];
}

/** Nothing for a function, a pointer to a pointer, or an array of pointers or of variable length. */
export function declaratorOf(spelling: string): Declarator | undefined {
  const match = /^([\w ]+?) ?(\*[a-z_ ]*|\(\*[a-z_ ]*\))?((?:\[\d*\])*)$/.exec(spelling);
  if (!match) return undefined;
  const [, base, pointer, brackets] = match;
  if (pointer?.startsWith('*') && brackets) return undefined;
  const lengths = [...brackets.matchAll(/\[(\d*)\]/g)].map(([, digits]) =>
    digits ? Number(digits) : undefined,
  );
  return { base, pointer, lengths };
}

/** Reads types through the typedefs that it has been told of. */
export class Types {
  private readonly typedefs: Map<string, { spelling: string; plain: string }> = new Map();

  define(name: string, type: TypeName): void {
    const spelling = spellingOf(type);
    this.typedefs.set(name, { spelling, plain: this.plain(spelling) });
  }

  /** The name of any type, without qualifiers and typedefs. */
  plain(spelling: string): string {
    const name = spelling.replace(/\b(const|volatile|restrict|__restrict)\b/g, '').trim();
    return this.typedefs.get(name)?.plain ?? name;
  }

  /** Nothing, unless it is a number, an array of numbers or a pointer to either, and not volatile. */
  parse(type: TypeName): ValueType | undefined {
    return this.parseSpelling(spellingOf(type));
  }

  private parseSpelling(spelling: string): ValueType | undefined {
    const declarator = declaratorOf(spelling);
    if (!declarator || /\bvolatile\b/.test(spelling)) return undefined;
    const { base, pointer, lengths } = declarator;
    const name = base
      .replace(/\bconst\b/, '')
      .trim()
      .replace(/^bool$/, '_Bool');
    const alias = this.typedefs.get(name)?.spelling;
    const inner = lookUp(SIZES, name)
      ? scalarType(name)
      : alias && alias !== name && this.parseSpelling(alias);
    if (!inner) return undefined;
    const own = lengths.map((length) => length ?? 0);
    const dimensions = [...(pointer ? [0] : []), ...own, ...inner.dimensions];
    if (dimensions.includes(0, 1)) return undefined;
    return {
      element: inner.element,
      dimensions,
      isConstant: inner.isConstant || /\bconst\b/.test(base),
      isRestricted: pointer?.includes('restrict') ?? false,
    };
  }
}
