import { assign, operation, referTo } from '../c/tree';
import {
  expressionCost,
  liveBefore,
  ownAccesses,
  readsOf,
  type Access,
  type Assignment,
  type Expression,
  type Statement,
  type Variable,
} from './code';
import type { Scope } from './expressions';
import { splitLoop, type SplitLoop } from './loops';
import type { DependenceKind, Note, Target } from './request';
import { mayOverlap } from './subscripts';

export interface Task {
  kind: 'task';
  statement: Assignment;
  accesses: Access[];
  /** `all` for a statement that is cheaper to repeat on every thread than to send. */
  thread: number | 'all';
  start: number;
}

export interface Dependence {
  from: Task;
  to: Task;
  kind: DependenceKind;
  variable: Variable;
}

export interface BasicBlock {
  kind: 'block';
  /** In the order of the source, and in that of the schedule. */
  tasks: Task[];
  order: Task[];
  dependences: Dependence[];
}

/** Every thread follows the branches and the loops that are not split. */
export type Region =
  | BasicBlock
  | SplitLoop
  | { kind: 'branch'; condition: Expression; then: Region[]; otherwise: Region[] }
  | { kind: 'repeat'; condition: Expression; head: Region[]; body: Region[] };

/** The dearest test that every thread makes for itself. */
const REPEATED_TEST_COST = 12;

/** A task's write is the last of its accesses. */
export const definedBy = ({ accesses }: Task): Variable => accesses.at(-1)!.variable;

export function allRegions(regions: readonly Region[]): Region[] {
  return regions.flatMap((region) => {
    if (region.kind === 'branch')
      return [region, ...allRegions([...region.then, ...region.otherwise])];
    return region.kind === 'repeat'
      ? [region, ...allRegions([...region.head, ...region.body])]
      : [region];
  });
}

function basicBlock(statements: readonly Assignment[]): BasicBlock {
  const tasks = statements.map((statement): Task => ({
    kind: 'task',
    statement,
    accesses: ownAccesses(statement),
    thread: 0,
    start: 0,
  }));
  const dependences: Dependence[] = [];
  let open: { task: Task; access: Access }[] = [];
  for (const to of tasks) {
    const seen = new Set<string>();
    for (const { task: from, access: earlier } of open) {
      for (const later of to.accesses) {
        if (!(earlier.writes || later.writes) || !mayOverlap(earlier, later)) continue;
        const kind = !earlier.writes ? 'anti' : later.writes ? 'output' : 'true';
        const key = `${tasks.indexOf(from)} ${kind} ${later.variable.name}`;
        if (!seen.has(key)) dependences.push({ from, to, kind, variable: later.variable });
        seen.add(key);
      }
    }
    open.push(...to.accesses.map((access) => ({ task: to, access })));
    // A definition of a scalar kills those before it.
    const { variable } = to.statement.target;
    if (variable.dimensions.length === 0)
      open = open.filter(
        ({ task, access }) => access.variable !== variable || (task === to && access.writes),
      );
  }
  return { kind: 'block', tasks, order: tasks, dependences };
}

/** Divides statements into basic blocks and loop blocks. */
export class Divider {
  readonly notes: Note[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly threads: number,
    private readonly target: Target,
  ) {}

  divide(statements: readonly Statement[], liveAtEnd: ReadonlySet<Variable>): Region[] {
    const { scope, threads, target } = this;
    const regions: Region[] = [];
    let run: Assignment[] = [];
    const close = (): void => {
      if (run.length > 0) regions.push(basicBlock(run));
      run = [];
    };
    for (const [index, statement] of statements.entries()) {
      if (statement.kind === 'assignment') {
        run.push(statement);
        continue;
      }
      const live = liveBefore(statements.slice(index + 1), liveAtEnd);
      if (statement.kind === 'if') {
        const { condition, before } = this.test(statement);
        run.push(...before);
        close();
        regions.push({
          kind: 'branch',
          condition,
          then: this.divide(statement.then, live),
          otherwise: this.divide(statement.otherwise, live),
        });
        continue;
      }
      close();
      const split = splitLoop(statement, {
        scope,
        threads,
        target,
        earlier: statements.slice(0, index),
        liveAfter: live,
      });
      if (typeof split !== 'string') {
        regions.push(split);
        continue;
      }
      this.notes.push({
        line: statement.line,
        message: `The iterations of this loop stay in order: ${split}.`,
      });
      const { condition, before } = this.test(statement);
      const again = liveBefore([statement], live);
      const tested = liveBefore([{ ...statement, head: [] }], new Set([...live, ...again]));
      regions.push({
        kind: 'repeat',
        condition,
        head: this.divide([...statement.head, ...before], tested),
        body: this.divide(statement.body, again),
      });
    }
    close();
    return regions;
  }

  /** A test that reads memory or is dear becomes a statement, and the branch tests its result. */
  private test({ condition, line }: { condition: Expression; line: number }): {
    condition: Expression;
    before: Assignment[];
  } {
    if (
      expressionCost(condition) <= REPEATED_TEST_COST &&
      !readsOf(condition).some(({ variable }) => variable.inMemory)
    )
      return { condition, before: [] };
    const holds = referTo(this.scope.temporary('holds', '_Bool'));
    return { condition: holds, before: [assign(holds, operation('()', condition), line)] };
  }
}
