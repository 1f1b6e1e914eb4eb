import type { ValueType } from './types';

/** A tool that knows more of a variable extends this, and is the `V` of the types below. */
export interface Variable extends ValueType {
  /** Its name in the output, which is unique in the function. */
  name: string;
}

export interface Typed {
  /** A C name, without qualifiers and typedefs. */
  type: string;
  /** 0 if it is not from the source. */
  line: number;
}

/** A literal, or a name that stands for something fixed. */
export interface Constant extends Typed {
  kind: 'constant';
  text: string;
  /** For an integer, where it is known. */
  value?: number;
}

/** A variable, or with subscripts an element of it. `*a` is `a[0]`. */
export interface Reference<V extends Variable = Variable> extends Typed {
  kind: 'reference';
  variable: V;
  subscripts: Expression<V>[];
}

export interface Operation<V extends Variable = Variable> extends Typed {
  kind: 'operation';
  /** C's own, `()` for brackets, `post++`, `?:`, `[]`, `cast`, or `convert` for an implicit one. */
  operator: string;
  operands: Expression<V>[];
}

export interface Call<V extends Variable = Variable> extends Typed {
  kind: 'call';
  callee: Expression<V>;
  operands: Expression<V>[];
  /** The globals that the callee reads and its rough cycles, where a tool has worked them out. */
  effects?: { reads: V[]; cost: number };
}

export type Expression<V extends Variable = Variable> =
  Constant | Reference<V> | Operation<V> | Call<V>;

export interface Declaration<V extends Variable = Variable> {
  kind: 'declare';
  line: number;
  variable: V;
  value?: Expression<V>;
}

/** An expression that is there for its side effects. */
export interface Evaluation<V extends Variable = Variable> {
  kind: 'evaluate';
  line: number;
  value: Expression<V>;
}

/** A statement with exactly one side effect. */
export interface Assignment<V extends Variable = Variable> {
  kind: 'assignment';
  line: number;
  target: Reference<V>;
  operator: string;
  value: Expression<V>;
}

/** The statements that hold no others. A tool may keep to some of them, as the `S` below. */
export type Simple<V extends Variable = Variable> = Declaration<V> | Evaluation<V> | Assignment<V>;

export interface Choice<V extends Variable = Variable, S = Simple<V>> {
  kind: 'if';
  line: number;
  condition: Expression<V>;
  then: Statement<V, S>[];
  otherwise: Statement<V, S>[];
}

/**
 * After `start`, each round runs `head`, leaves unless the condition holds, and runs `body` and
 * `next`. A loop with a `head`, such as a `do`, has no `start` or `next`.
 */
export interface Loop<V extends Variable = Variable, S = Simple<V>> {
  kind: 'loop';
  line: number;
  start: Statement<V, S>[];
  head: Statement<V, S>[];
  condition: Expression<V>;
  body: Statement<V, S>[];
  next?: Expression<V>;
}

export type Statement<V extends Variable = Variable, S = Simple<V>> = S | Choice<V, S> | Loop<V, S>;

export const constant = (type: string, text: string, value?: number): Constant => ({
  kind: 'constant',
  type,
  line: 0,
  text,
  value,
});

export const integer = (value: number): Constant => constant('int', String(value), value);

export const operation = <V extends Variable>(
  operator: string,
  ...operands: Expression<V>[]
): Operation<V> => ({ kind: 'operation', type: 'int', line: 0, operator, operands });

export const referTo = <V extends Variable>(
  variable: V,
  subscripts: Expression<V>[] = [],
): Reference<V> => ({ kind: 'reference', type: variable.element, line: 0, variable, subscripts });

export const assign = <V extends Variable>(
  target: Reference<V>,
  value: Expression<V>,
  line: number,
  operator: string = '=',
): Assignment<V> => ({ kind: 'assignment', line, target, operator, value });
