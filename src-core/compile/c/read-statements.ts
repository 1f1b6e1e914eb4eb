import { childrenOf, isLoop, loopPartsOf, type AstNode, type LoopParts } from './clang-ast';
import type { ExpressionReader } from './read-expressions';
import type { Simple, Statement, Variable } from './tree';

/** Reads the statements of one function. A tool says what becomes of declarations, loops and jumps. */
export abstract class StatementReader<V extends Variable, S extends Simple<V> = Simple<V>> {
  constructor(private readonly expressions: ExpressionReader<V>) {}

  protected abstract declaration(node: AstNode, line: number): Statement<V, S>[];

  protected abstract loop(node: AstNode, parts: LoopParts, line: number): Statement<V, S>[];

  /** A `break`, `continue` or `return`. */
  protected abstract jump(node: AstNode, line: number): Statement<V, S>[];

  /** An expression that stands as a statement. */
  protected abstract effect(node: AstNode, line: number): Statement<V, S>[];

  protected sequence(nodes: readonly AstNode[]): Statement<V, S>[] {
    return nodes.flatMap((node) => this.statement(node));
  }

  protected statement(node: AstNode | undefined): Statement<V, S>[] {
    if (!node?.kind) return [];
    const { expressions } = this;
    const line = expressions.lineOf(node);
    const inner = childrenOf(node);
    if (isLoop(node)) return this.loop(node, loopPartsOf(node), line);
    switch (node.kind) {
      case 'NullStmt':
        return [];
      case 'TypedefDecl':
      case 'EnumDecl':
        expressions.unit.learn(node);
        return [];
      case 'CompoundStmt':
      case 'DeclStmt':
        return this.sequence(inner);
      case 'AttributedStmt':
        return this.statement(inner.at(-1));
      case 'VarDecl':
        return this.declaration(node, line);
      case 'IfStmt': {
        const condition = expressions.expression(inner[0]);
        const [then, otherwise] = [this.statement(inner[1]), this.statement(inner[2])];
        return [{ kind: 'if', line, condition, then, otherwise }];
      }
      case 'BreakStmt':
      case 'ContinueStmt':
      case 'ReturnStmt':
        return this.jump(node, line);
      default:
        return node.type ? this.effect(node, line) : expressions.unknown(node);
    }
  }
}
