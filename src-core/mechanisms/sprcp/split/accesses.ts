import type { Names } from '../../../compile/c/names';
import type { Expression, Statement, Variable } from '../../../compile/c/tree';
import { isWordInteger } from '../../../compile/c/types';
import {
  bare,
  innerExpressions,
  isAssignment,
  isElement,
  partsOf,
  type ElementUse,
} from '../../../compile/c/walk';
import { differenceOf, flatIndex, keyOf, subterms, termOf, type Term } from './index-terms';

/** One word of memory, as one pass through some statements sees it. The threads keep it in a variable. */
export interface Element {
  name: string;
  array: Variable;
  index: Term;
  line: number;
  loaded: boolean;
  stored: boolean;
  /** For a store that may not happen: the variable that says whether it did. */
  guard?: string;
}

/** Statements that the threads run between one release from the LSU and their answer. */
export interface Segment {
  statements: Statement[];
  uses: Map<ElementUse, Element>;
  loads: Element[];
  /** In the order in which they must reach memory. */
  stores: Element[];
}

export interface Scope {
  names: Names;
  /** The variables whose values the LSU can work out. */
  known: Map<Variable, Term>;
  reassigned: ReadonlySet<Variable>;
  /** Locals that serve only as indices, which the threads need not compute. */
  onlyIndices: ReadonlySet<Variable>;
  writtenArrays: ReadonlySet<Variable>;
  notes: Set<string>;
  refuse(line: number, reason: string): never;
}

/** Refuses a term that depends on memory which the kernel changes. */
export function checkStable(term: Term, line: number, scope: Scope): void {
  for (const part of subterms(term)) {
    if (part.kind === 'load' && scope.writtenArrays.has(part.array))
      scope.refuse(line, `an index or a bound comes from ${part.array.name}, which it also writes`);
  }
}

const mayCoincide = (a: Element, b: Element): boolean =>
  a !== b && a.array === b.array && differenceOf(a.index, b.index) === undefined;

/** Follows statements in the order of execution, to find what must be loaded and stored. */
class AccessFinder {
  readonly uses: Map<ElementUse, Element> = new Map();
  readonly elements: Map<string, Element> = new Map();
  /** Every write so far, conditional or not. */
  readonly writes: Element[] = [];
  /** Those that are written on every path to this point. */
  certain: Set<Element> = new Set();
  private conditions: number = 0;

  constructor(private readonly scope: Scope) {}

  follow(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (statement.kind === 'if') {
        this.visit(statement.condition);
        this.either(
          () => this.follow(statement.then),
          () => this.follow(statement.otherwise),
        );
      } else if (statement.kind === 'declare') {
        this.declare(statement.variable, statement.value);
      } else if (statement.kind === 'evaluate') {
        this.visit(statement.value);
      }
    }
  }

  private declare(variable: Variable, value: Expression | undefined): void {
    const { known, reassigned, onlyIndices } = this.scope;
    if (!value) return;
    const term = termOf(value, known);
    if (term && isWordInteger(variable.element) && !reassigned.has(variable))
      known.set(variable, term);
    if (!onlyIndices.has(variable)) this.visit(value);
  }

  private either(one: () => void, other: () => void = () => undefined): void {
    const before = this.certain;
    const [first, second] = [one, other].map((branch) => {
      this.certain = new Set(before);
      this.conditions++;
      branch();
      this.conditions--;
      return this.certain;
    });
    this.certain = new Set([...first].filter((element) => second.has(element)));
  }

  private visit(expression: Expression): void {
    if (isElement(expression)) this.read(expression);
    if (expression.kind === 'call')
      for (const part of innerExpressions(expression)) this.visit(part);
    if (expression.kind !== 'operation') return;
    const { operator, operands } = expression;
    const target = bare(operands[0]);
    if (operator === '?:' || operator === '&&' || operator === '||') {
      this.visit(operands[0]);
      this.either(
        () => this.visit(operands[1]),
        () => operands[2] && this.visit(operands[2]),
      );
    } else if (isAssignment(operator) && isElement(target)) {
      if (operator !== '=') this.read(target);
      if (operands[1]) this.visit(operands[1]);
      this.write(target);
    } else {
      for (const operand of operands) this.visit(operand);
    }
  }

  private read(use: ElementUse): void {
    const element = this.elementOf(use);
    const { name } = element.array;
    this.checkOrder(element, use.line);
    if (this.certain.has(element) || element.loaded) return;
    element.loaded = true;
    if (this.conditions === 0) return;
    if (subterms(element.index).some(({ kind }) => kind === 'load'))
      this.scope.refuse(
        use.line,
        `${name} is read through an index from memory and under a condition, which the LSU does not know when it loads`,
      );
    this.scope.notes.add(
      `Line ${use.line}: ${name} is loaded even when the condition does not hold.`,
    );
  }

  private write(use: ElementUse): void {
    const element = this.elementOf(use);
    if (element.stored) this.checkOrder(element, use.line);
    element.stored = true;
    this.writes.push(element);
    this.certain.add(element);
  }

  /** The threads hold elements in separate variables, so a write to one would not show in another. */
  private checkOrder(element: Element, line: number): void {
    const since = this.certain.has(element) ? this.writes.indexOf(element) : 0;
    if (this.writes.slice(since).some((other) => mayCoincide(element, other)))
      this.scope.refuse(
        line,
        `this element of ${element.array.name} may or may not be one that the same iteration has just written`,
      );
  }

  private elementOf(use: ElementUse): Element {
    const { scope } = this;
    const { variable: array, subscripts: indices, line } = use;
    const index = flatIndex(array, indices, scope.known);
    if (!index)
      return scope.refuse(
        line,
        `the LSU cannot compute this index of ${array.name}. It has loop counters, integer parameters, integer arrays and + - * / % & | ^ << >>`,
      );
    checkStable(index, line, scope);
    const key = `${array.name} ${keyOf(index)}`;
    if (!this.elements.has(key)) {
      const words = indices.flatMap((each) => partsOf(each)).flatMap(wordOf);
      const name = scope.names.fresh([array.name, ...words.slice(0, 3)].join('_'));
      this.elements.set(key, { name, array, index, line, loaded: false, stored: false });
    }
    this.uses.set(use, this.elements.get(key)!);
    return this.elements.get(key)!;
  }
}

function wordOf(part: Expression): string[] {
  if (part.kind === 'constant') return [part.text.replace(/\W/g, '')];
  return part.kind === 'reference' ? [part.variable.name] : [];
}

export function findAccesses(statements: Statement[], scope: Scope): Segment {
  const finder = new AccessFinder(scope);
  finder.follow(statements);
  const stores = [...new Set(finder.writes)];
  for (const element of stores) {
    if (!finder.certain.has(element)) element.guard = scope.names.fresh(`${element.name}_changed`);
  }
  const loads = [...finder.elements.values()].filter(({ loaded }) => loaded);
  return { statements, uses: finder.uses, loads, stores };
}
