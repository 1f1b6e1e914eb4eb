import {
  referTo,
  type Expression,
  type Loop,
  type Statement,
  type Variable,
} from '../../../compile/c/tree';
import { isArray, isUnsigned, isWordInteger, scalarType } from '../../../compile/c/types';
import {
  assignedIn,
  bare,
  expressionsIn,
  flatten,
  isAssignment,
  isElement,
  ownExpressions,
  partsOf,
  variableOf,
} from '../../../compile/c/walk';
import { Refusal } from '../../../compile/hardware/refusal';
import { checkStable, findAccesses, type Scope, type Segment } from './accesses';
import {
  classifyScalars,
  shortestFlow,
  storesOverlap,
  type Counter,
  type Reduction,
} from './dependence';
import { termOf, type Term } from './index-terms';
import type { SplitOptions } from './options';
import type { Kernel } from './read-kernel';

/** A counted loop, which the LSU and the threads both run. */
export interface Range extends Counter {
  source: Loop;
  from: Term;
  to: Term;
  /** `to`, as the source has it. */
  bound: Expression;
  inclusive: boolean;
  unsigned: boolean;
}

/** An innermost loop. It is worked off in batches of `unroll` iterations for each thread. */
export interface Pipeline extends Range {
  kind: 'pipeline';
  body: Segment;
  unroll: number;
  doubleBuffer: boolean;
  storesOverlap: boolean;
  reductions: Reduction[];
}

export type Part =
  { kind: 'once'; body: Segment } | ({ kind: 'outer'; parts: Part[] } & Range) | Pipeline;

export interface Plan {
  kernel: Kernel;
  parts: Part[];
  threads: number;
  /** The variable that holds the kernel’s result in the end. */
  result?: Variable;
  onlyIndices: ReadonlySet<Variable>;
  /** What the split assumed, and where it had to depart from the options. */
  notes: string[];
}

const touchesMemory = (statement: Statement): boolean => expressionsIn([statement]).some(isElement);
const isMemoryLoop = (statement: Statement): statement is Loop =>
  statement.kind === 'loop' && touchesMemory(statement);

/** Locals that are set without side effects, and that the threads never use. */
function findOnlyIndices(whole: readonly Statement[]): Set<Variable> {
  const found = new Set<Variable>();
  const used = new Set<Variable | undefined>();
  const noteUses = (statement: Statement): void => {
    for (const expression of ownExpressions(statement))
      for (const part of partsOf(expression, false)) used.add(variableOf(part));
  };
  // Going backwards sees a local's uses before its declaration, except those in a loop's head.
  flatten(whole)
    .filter(({ kind }) => kind === 'loop')
    .forEach(noteUses);
  for (const statement of flatten(whole).reverse()) {
    const isPure = assignedIn(expressionsIn([statement])).length === 0 && !writes([statement]).size;
    if (statement.kind === 'declare' && isPure && !used.has(statement.variable))
      found.add(statement.variable);
    else noteUses(statement);
  }
  return found;
}

function writes(statements: readonly Statement[]): Set<Variable> {
  return new Set(
    expressionsIn(statements).flatMap((each) => {
      const assigns = each.kind === 'operation' && isAssignment(each.operator);
      const target = assigns ? bare(each.operands[0]) : undefined;
      return target && isElement(target) ? target.variable : [];
    }),
  );
}

class Planner {
  readonly scope: Scope;
  readonly pipelines: Pipeline[] = [];
  threads: number;

  constructor(
    kernel: Kernel,
    private readonly whole: readonly Statement[],
    private readonly options: SplitOptions,
  ) {
    const reassigned = new Set(assignedIn(expressionsIn(whole)));
    const fixed = kernel.parameters.filter(
      (each) => !isArray(each) && each.element !== 'float' && !reassigned.has(each),
    );
    this.threads = options.threads;
    this.scope = {
      names: kernel.names,
      known: new Map(fixed.map((variable) => [variable, { kind: 'register', variable }])),
      reassigned,
      onlyIndices: findOnlyIndices(whole),
      writtenArrays: writes(whole),
      notes: new Set(),
      refuse: (line, reason) => {
        throw new Refusal({ file: kernel.file, line }, `${kernel.name} cannot be split: ${reason}`);
      },
    };
  }

  partsOf(statements: readonly Statement[]): Part[] {
    const parts: Part[] = [];
    let pending: Statement[] = [];
    const flush = (): void => {
      if (pending.length > 0) parts.push({ kind: 'once', body: this.segmentOf(pending) });
      pending = [];
    };
    for (const statement of statements) {
      if (isMemoryLoop(statement)) {
        flush();
        parts.push(this.loopOf(statement));
      } else {
        pending.push(statement);
      }
    }
    flush();
    return parts;
  }

  /** Gives up double buffering, then unrolling, until no load can overtake a store that it needs. */
  fitBatch(loop: Pipeline): void {
    const flow = shortestFlow(loop.body, loop);
    const { unroll, doubleBuffer } = loop;
    if (!flow || this.threads * unroll * (doubleBuffer ? 2 : 1) <= flow.distance) return;
    loop.doubleBuffer = false;
    loop.unroll = Math.min(unroll, Math.floor(flow.distance / this.threads));
    this.noteFlow(flow, `the loop is unrolled by ${loop.unroll} and not double-buffered`);
  }

  private noteFlow(
    { distance, store }: NonNullable<ReturnType<typeof shortestFlow>>,
    consequence: string,
  ): void {
    const when = distance === 1 ? 'the next iteration' : `${distance} iterations later`;
    this.scope.notes.add(
      `Line ${store.line}: what is stored in ${store.array.name} may be loaded ${when}, so ${consequence}.`,
    );
  }

  private segmentOf(statements: Statement[]): Segment {
    const hidden = flatten(statements).find(isMemoryLoop);
    if (hidden) this.scope.refuse(hidden.line, 'a loop over arrays cannot be inside an if');
    return findAccesses(statements, this.scope);
  }

  private loopOf(source: Loop): Part {
    const range = this.rangeOf(source);
    const { variable } = range;
    this.scope.known.set(variable, { kind: 'register', variable });
    const part: Part = source.body.some(isMemoryLoop)
      ? { kind: 'outer', ...range, parts: this.partsOf(source.body) }
      : this.pipelineOf(range);
    this.scope.known.delete(variable);
    return part;
  }

  private pipelineOf(range: Range): Pipeline {
    const { source } = range;
    const body = this.segmentOf(source.body);
    const { reductions, carried } = classifyScalars(source.body, this.whole);
    const flow = shortestFlow(body, range);
    if (carried.length > 0 && this.threads > 1) {
      this.threads = 1;
      this.scope.notes.add(
        `Line ${source.line}: each iteration needs ${carried[0].name} from the one before, so there is one thread.`,
      );
    }
    if (flow && flow.distance < this.threads) {
      this.threads = flow.distance;
      this.noteFlow(flow, `the number of threads is ${flow.distance}`);
    }
    const { unroll, doubleBuffer } = this.options;
    const overlap = storesOverlap(body, range);
    const loop: Pipeline = {
      kind: 'pipeline',
      ...range,
      ...{ body, unroll, doubleBuffer, reductions, storesOverlap: overlap },
    };
    this.pipelines.push(loop);
    return loop;
  }

  private rangeOf(source: Loop): Range {
    const { scope } = this;
    const { start, line } = source;
    const [condition, next] = [bare(source.condition), source.next && bare(source.next)];
    const [variable, first] = start.length === 1 ? initialOf(start[0]) : [];
    const counts =
      variable &&
      isWordInteger(variable.element) &&
      condition.kind === 'operation' &&
      ['<', '<='].includes(condition.operator) &&
      variableOf(condition.operands[0]) === variable &&
      next?.kind === 'operation' &&
      /^((post)?\+\+|\+=)$/.test(next.operator) &&
      variableOf(next.operands[0]) === variable;
    const step = counts && (next.operands[1] ? termOf(next.operands[1], scope.known) : ONE);
    if (!counts || !first || !step || step.kind !== 'number' || step.value <= 0)
      return scope.refuse(
        line,
        'a loop over arrays must count up by a constant, as in for (int i = first; i < end; i += 2)',
      );
    if (assignedIn(expressionsIn(source.body)).includes(variable))
      scope.refuse(line, `the loop’s body changes its counter ${variable.name}`);
    const bound = condition.operands[1];
    const [from, to] = [first, bound].map((limit) => this.limitOf(limit));
    const [inclusive, unsigned] = [condition.operator === '<=', isUnsigned(bound.type)];
    return { source, variable, step: step.value, from, to, bound, inclusive, unsigned };
  }

  private limitOf(limit: Expression): Term {
    const term = termOf(limit, this.scope.known);
    if (!term || partsOf(limit).some(isElement))
      return this.scope.refuse(
        limit.line,
        'the LSU must know a loop’s bounds: use parameters, outer counters, and locals that are set once from those or from arrays',
      );
    checkStable(term, limit.line, this.scope);
    return term;
  }
}

const ONE: Term = { kind: 'number', value: 1 };

function initialOf(statement: Statement): [Variable?, Expression?] {
  if (statement.kind === 'declare') return [statement.variable, statement.value];
  const value = statement.kind === 'evaluate' ? bare(statement.value) : undefined;
  if (value?.kind !== 'operation' || value.operator !== '=') return [];
  return [variableOf(value.operands[0]), value.operands[1]];
}

/** Decides what the LSU and the threads each do. */
export function planSplit(kernel: Kernel, options: SplitOptions): Plan {
  const { result: value, returnType: type, parameters } = kernel;
  const result = value && { ...scalarType(type), name: kernel.names.fresh('result') };
  const whole: Statement[] = [...kernel.body];
  const kept: Statement[] = [];
  if (value && result) {
    const { line } = value;
    whole.push({ kind: 'declare', line, variable: result, value });
    kept.push({ kind: 'evaluate', line, value: referTo(result) });
  }
  const planner = new Planner(kernel, [...whole, ...kept], options);
  const parts = planner.partsOf(whole);
  const { pipelines, scope } = planner;
  const threads = pipelines.length > 0 ? planner.threads : 1;
  if (threads < planner.threads)
    scope.notes.add('No loop works on arrays, so there is one thread.');
  for (const loop of pipelines) {
    planner.fitBatch(loop);
    const rounded = loop.reductions.find(({ variable }) => variable.element === 'float');
    if (rounded && threads > 1)
      scope.notes.add(
        `Line ${loop.source.line}: each thread adds up a part of ${rounded.variable.name}, which changes its rounding.`,
      );
  }
  const arrays = parameters.filter((each) => isArray(each) && !each.isRestricted);
  if (arrays.length > 1 && arrays.some((array) => scope.writtenArrays.has(array)))
    scope.notes.add(
      `The arrays ${arrays.map(({ name }) => name).join(', ')} are taken not to overlap, as if they were restrict.`,
    );
  return {
    kernel,
    parts,
    threads,
    result,
    onlyIndices: scope.onlyIndices,
    notes: [...scope.notes],
  };
}
