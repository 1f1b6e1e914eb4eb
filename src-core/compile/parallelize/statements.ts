import {
  bodyOf,
  childrenOf,
  isLoop,
  parametersOf,
  unwrapped,
  type AstNode,
  type LoopParts,
} from '../c/clang-ast';
import { StatementReader } from '../c/read-statements';
import { assign, integer, operation, referTo } from '../c/tree';
import { elementCount } from '../c/types';
import type { Assignment, Expression, Statement, Variable } from './code';
import type { Scope } from './expressions';

const JUMPS = ['BreakStmt', 'ContinueStmt', 'ReturnStmt'] as const;
type Jump = (typeof JUMPS)[number];
/** The variable that is set in place of each kind of jump. */
type Flags = Partial<Record<Jump, Variable>>;

/** A larger array is cleared by a loop. */
const UNROLLED_ZEROS = 16;

function leavesBy(node: AstNode, jump: Jump): boolean {
  if (node.kind === jump) return true;
  return (
    (jump === 'ReturnStmt' || !isLoop(node)) &&
    childrenOf(node).some((child) => leavesBy(child, jump))
  );
}

const noneOf = (flags: Variable[]): Expression =>
  flags
    .map((flag) => operation('!', referTo(flag)))
    .reduce((all, each) => operation('&&', all, each));

function unless(flags: Variable[], then: Statement[], line: number): Statement[] {
  if (flags.length === 0 || then.length === 0) return then;
  return [{ kind: 'if', line, condition: noneOf(flags), then, otherwise: [] }];
}

/** Turns a function's body into assignments, choices and loops. Jumps become flags. */
export class FunctionReader extends StatementReader<Variable, Assignment> {
  readonly statements: Statement[];
  /** Holds the value to return. */
  readonly result: Variable | undefined;
  private flags: Flags = {};

  constructor(
    private readonly scope: Scope,
    definition: AstNode,
  ) {
    super(scope);
    const signature = definition.type!.qualType;
    if (signature.includes('...')) scope.outside(definition, 'A function with variable arguments');
    for (const parameter of parametersOf(definition))
      if (parameter.isUsed) scope.declare(parameter);
      else scope.names.fresh(parameter.name ?? 'unnamed');
    const qualType = signature.slice(0, signature.indexOf('(')).trim();
    const type =
      qualType === 'void' ? undefined : scope.typeOf({ ...definition, type: { qualType } });
    if (type?.dimensions.length) scope.outside(definition, 'Returning a pointer');
    this.result = type && scope.temporary('result', type.element);
    const body = childrenOf(bodyOf(definition)!);
    const early = body.some(
      (node) =>
        leavesBy(node, 'ReturnStmt') && !(node === body.at(-1) && node.kind === 'ReturnStmt'),
    );
    if (early) this.flags = { ReturnStmt: scope.temporary('returned') };
    this.statements = this.sequence(body);
  }

  /** What follows a statement that may jump runs only if it did not. */
  protected override sequence(nodes: readonly AstNode[]): Statement[] {
    const statements: Statement[] = [];
    for (const [index, node] of nodes.entries()) {
      statements.push(...this.statement(node));
      const raised = JUMPS.flatMap((jump) => (leavesBy(node, jump) && this.flags[jump]) || []);
      if (raised.length > 0)
        return [
          ...statements,
          ...unless(raised, this.sequence(nodes.slice(index + 1)), this.scope.lineOf(node)),
        ];
    }
    return statements;
  }

  private withFlags(flags: Flags, node: AstNode | undefined): Statement[] {
    const outer = this.flags;
    this.flags = flags;
    const statements = this.statement(node);
    this.flags = outer;
    return statements;
  }

  protected declaration(node: AstNode, line: number): Statement[] {
    const variable = this.scope.declare(node);
    return node.init ? this.initialize(variable, [], childrenOf(node)[0], line) : [];
  }

  protected jump(node: AstNode, line: number): Statement[] {
    const { scope, result } = this;
    const [value] = childrenOf(node);
    const flag = this.flags[node.kind as Jump];
    return [
      ...(value && result ? [assign(referTo(result), scope.expression(value), line)] : []),
      ...(value && !result ? this.effect(value, line) : []),
      ...(flag ? [assign(referTo(flag), integer(1), line)] : []),
    ];
  }

  protected effect(source: AstNode, line: number): Statement[] {
    const { scope } = this;
    const node = unwrapped(source);
    const [left, right] = childrenOf(node);
    if (node.opcode === ',') return [...this.effect(left, line), ...this.effect(right, line)];
    if (node.kind === 'CStyleCastExpr') return this.effect(left, line);
    if (node.opcode === '++' || node.opcode === '--')
      return [assign(scope.reference(left), integer(1), line, `${node.opcode[0]}=`)];
    if (node.opcode !== '=' && node.kind !== 'CompoundAssignOperator') {
      // It has no effect if it is in the subset.
      scope.expression(node);
      return [];
    }
    const target = scope.reference(left);
    const chained = unwrapped(right);
    if (chained.opcode !== '=') return [assign(target, scope.expression(right), line, node.opcode)];
    const inner = scope.reference(chained.inner![0]);
    const held = referTo(scope.temporary('assigned', inner.type));
    return [
      ...this.effect(chained, line).flatMap((each, index, all) =>
        index === all.length - 1 && each.kind === 'assignment'
          ? [assign(held, each.value, line), assign(inner, held, line)]
          : each,
      ),
      assign(target, held, line, node.opcode),
    ];
  }

  /** No value means zeros. */
  private initialize(
    variable: Variable,
    at: Expression[],
    value: AstNode | undefined,
    line: number,
    from: number = 0,
  ): Statement[] {
    const given = value?.kind === 'ImplicitValueInitExpr' ? undefined : value;
    if (at.length === variable.dimensions.length)
      return [
        assign(referTo(variable, at), given ? this.scope.expression(given) : integer(0), line),
      ];
    const length = variable.dimensions[at.length];
    if (given) {
      if (given.kind !== 'InitListExpr') this.scope.outside(given);
      const items = given.array_filler?.slice(1) ?? childrenOf(given);
      return [
        ...(items.length < length
          ? this.initialize(variable, at, undefined, line, items.length)
          : []),
        ...items.flatMap((item, index) =>
          this.initialize(variable, [...at, integer(index)], item, line),
        ),
      ];
    }
    if (elementCount(variable) <= UNROLLED_ZEROS)
      return Array.from({ length: length - from }, (_, index) =>
        this.initialize(variable, [...at, integer(from + index)], undefined, line),
      ).flat();
    const index = referTo(this.scope.temporary('element'));
    const body = [
      ...this.initialize(variable, [...at, index], undefined, line),
      assign(index, integer(1), line, '+='),
    ];
    return [
      assign(index, integer(from), line),
      {
        kind: 'loop',
        line,
        start: [],
        head: [],
        condition: operation('<', index, integer(length)),
        body,
      },
    ];
  }

  protected loop(
    node: AstNode,
    { start, test, step, inside }: LoopParts,
    line: number,
  ): Statement[] {
    const { scope, flags: outer } = this;
    const flags: Flags = {
      ReturnStmt: leavesBy(inside, 'ReturnStmt') ? outer.ReturnStmt : undefined,
      BreakStmt: leavesBy(inside, 'BreakStmt') ? scope.temporary('stopped') : undefined,
      ContinueStmt: leavesBy(inside, 'ContinueStmt') ? scope.temporary('skipped') : undefined,
    };
    const clear = (flag?: Variable): Statement[] =>
      flag ? [assign(referTo(flag), integer(0), line)] : [];
    const exits = [flags.ReturnStmt, flags.BreakStmt].filter((flag) => flag !== undefined);
    const before = [...clear(flags.BreakStmt), ...this.withFlags({}, start)];
    const written = test ? scope.expression(test) : integer(1);
    const condition =
      exits.length > 0 ? operation('&&', noneOf(exits), operation('()', written)) : written;
    const work = [
      ...clear(flags.ContinueStmt),
      ...this.withFlags(flags, inside),
      ...unless(exits, this.withFlags({}, step), line),
    ];
    const [head, body] = node.kind === 'DoStmt' ? [work, []] : [[], work];
    return [...before, { kind: 'loop', line, start: [], head, condition, body }];
  }
}
