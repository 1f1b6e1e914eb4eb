import type { Expression, Variable } from '../../../compile/c/tree';
import { isUnsigned, isWordInteger } from '../../../compile/c/types';
import { isElement } from '../../../compile/c/walk';
import { operatorOf } from '../../../compile/hardware/operators';
import { ARITHMETIC } from '../isa';

/** An integer that the LSU can work out by itself. */
export type Term =
  | { kind: 'number'; value: number }
  /** A parameter, or the counter of a loop. */
  | { kind: 'register'; variable: Variable }
  | { kind: 'load'; array: Variable; index: Term }
  | { kind: 'compute'; mnemonic: string; left: Term; right: Term };

export const numberTerm = (value: number): Term => ({ kind: 'number', value: value | 0 });

/** Signed and unsigned. */
const MNEMONICS: Readonly<Record<string, [string, string?]>> = {
  '+': ['add'],
  '-': ['sub'],
  '*': ['mul'],
  '/': ['div', 'divu'],
  '%': ['rem', 'remu'],
  '&': ['and'],
  '|': ['or'],
  '^': ['xor'],
  '<<': ['sll'],
  '>>': ['sra', 'srl'],
};

export function compute(mnemonic: string, left: Term, right: Term): Term {
  if (left.kind === 'number' && right.kind === 'number') {
    const apply = operatorOf(ARITHMETIC[mnemonic], 32);
    return numberTerm(Number(apply(left.value >>> 0, right.value >>> 0, 0)));
  }
  if (left.kind === 'number' && ['add', 'mul'].includes(mnemonic))
    return compute(mnemonic, right, left);
  if (right.kind === 'number' && right.value === 0 && ['add', 'sub'].includes(mnemonic))
    return left;
  return { kind: 'compute', mnemonic, left, right };
}

/** Nothing, if the value is one that only the threads have. `known` are the variables that the LSU has. */
export function termOf(
  expression: Expression,
  known: ReadonlyMap<Variable, Term>,
): Term | undefined {
  if (expression.kind === 'call') return undefined;
  if (expression.kind === 'reference' && !isElement(expression))
    return known.get(expression.variable);
  if (expression.kind === 'operation' && expression.type === expression.operands[0].type) {
    if (['()', 'convert'].includes(expression.operator))
      return termOf(expression.operands[0], known);
  }
  if (!isWordInteger(expression.type)) return undefined;
  if (expression.kind === 'constant')
    return expression.value === undefined ? undefined : numberTerm(expression.value);
  if (expression.kind === 'reference') {
    const index = flatIndex(expression.variable, expression.subscripts, known);
    return index && { kind: 'load', array: expression.variable, index };
  }
  const { operator, operands, type } = expression;
  const [left, right] = operands.map((operand) => termOf(operand, known));
  if (!left) return undefined;
  if (operands.length === 1) {
    if (operator === '-') return compute('sub', numberTerm(0), left);
    if (operator === '~') return compute('xor', left, numberTerm(-1));
    return ['cast', 'convert', '+'].includes(operator) ? left : undefined;
  }
  const [signed, unsigned = signed] = MNEMONICS[operator] ?? [];
  return right && signed ? compute(isUnsigned(type) ? unsigned : signed, left, right) : undefined;
}

/** The index in words. */
export function flatIndex(
  { dimensions }: Variable,
  indices: readonly Expression[],
  known: ReadonlyMap<Variable, Term>,
): Term | undefined {
  const terms = indices.map((index) => termOf(index, known));
  if (!terms.every((term) => term !== undefined)) return undefined;
  return terms.reduce((outer, inner, at) =>
    compute('add', compute('mul', outer, numberTerm(dimensions[at])), inner),
  );
}

export function subterms(term: Term): Term[] {
  if (term.kind === 'load') return [term, ...subterms(term.index)];
  return term.kind === 'compute' ? [term, ...subterms(term.left), ...subterms(term.right)] : [term];
}

/** Coefficients, by the sorted factors of each product. The constant's key is empty. */
export type Polynomial = ReadonlyMap<string, number>;

const TIMES = ' ';

function sum(products: readonly (readonly [string, number])[]): Polynomial {
  const total = new Map<string, number>();
  for (const [key, factor] of products) total.set(key, ((total.get(key) ?? 0) + factor) | 0);
  return new Map([...total].filter(([, factor]) => factor !== 0).sort());
}

/** Two indices that are always equal by the rules of + - and * have the same polynomial. */
export function polynomialOf(term: Term): Polynomial {
  if (term.kind === 'number') return sum([['', term.value]]);
  if (term.kind === 'register') return sum([[term.variable.name, 1]]);
  if (term.kind === 'load') return sum([[`${term.array.name}[${keyOf(term.index)}]`, 1]]);
  const { mnemonic, left, right } = term;
  if (mnemonic === 'sll' && right.kind === 'number')
    return polynomialOf(compute('mul', left, numberTerm(1 << right.value)));
  const [a, b] = [[...polynomialOf(left)], [...polynomialOf(right)]];
  if (mnemonic === 'add') return sum([...a, ...b]);
  if (mnemonic === 'sub') return sum([...a, ...b.map(([key, n]) => [key, -n] as const)]);
  if (mnemonic !== 'mul') return sum([[`${mnemonic}(${keyOf(left)},${keyOf(right)})`, 1]]);
  const product = (x: string, y: string): string =>
    [...x.split(TIMES), ...y.split(TIMES)].filter(Boolean).sort().join(TIMES);
  return sum(a.flatMap(([x, m]) => b.map(([y, n]) => [product(x, y), Math.imul(m, n)] as const)));
}

export const keyOf = (term: Term): string =>
  [...polynomialOf(term)].map(([key, n]) => `${n}*${key.replaceAll(TIMES, '*')}`).join('+');

/** How far `a` lies above `b`, if that is a constant. */
export function differenceOf(a: Term, b: Term): number | undefined {
  const difference = polynomialOf({ kind: 'compute', mnemonic: 'sub', left: a, right: b });
  return [...difference.keys()].some(Boolean) ? undefined : (difference.get('') ?? 0);
}

export function substitute(term: Term, variable: Variable, by: Term): Term {
  const inner = (each: Term): Term => substitute(each, variable, by);
  if (term.kind === 'register') return term.variable === variable ? by : term;
  if (term.kind === 'load') return { ...term, index: inner(term.index) };
  return term.kind === 'compute'
    ? compute(term.mnemonic, inner(term.left), inner(term.right))
    : term;
}

/** The term as it will be once `counter` has grown by `amount`. */
export const shifted = (term: Term, counter: Variable, amount: number): Term =>
  substitute(
    term,
    counter,
    compute('add', { kind: 'register', variable: counter }, numberTerm(amount)),
  );

/** How an index moves in a loop: by a known number, by one that is fixed for the loop, or irregularly. */
export function strideOf(
  index: Term,
  counter: Variable,
  step: number,
): number | 'fixed' | 'irregular' {
  const next = shifted(index, counter, step);
  const change: Term = { kind: 'compute', mnemonic: 'sub', left: next, right: index };
  const isFixed = differenceOf(shifted(change, counter, step), change) === 0;
  return differenceOf(next, index) ?? (isFixed ? 'fixed' : 'irregular');
}
