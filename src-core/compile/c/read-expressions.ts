import { childrenOf, isDereference, type AstNode } from './clang-ast';
import { integerLiteral } from './literals';
import { integer, type Expression, type Typed, type Variable } from './tree';
import type { Unit } from './unit';

const OPERATORS: Readonly<Record<string, string>> = {
  ParenExpr: '()',
  ImplicitCastExpr: 'convert',
  CStyleCastExpr: 'cast',
  ConditionalOperator: '?:',
  ArraySubscriptExpr: '[]',
};

/** Reads the expressions of one function. A tool adds what its names mean, and what it refuses. */
export abstract class ExpressionReader<V extends Variable> {
  /** Parameters and locals are here by the id of their declaration. */
  readonly variables: Map<string, V> = new Map();

  constructor(readonly unit: Unit) {}

  /** Refuses a construct that has no place in the tree. */
  abstract unknown(node: AstNode): never;

  /** The name of an expression's type. */
  protected abstract typeNameOf(node: AstNode): string;

  /** Sees each node first, to refuse it or to read it in the tool's own way. */
  protected abstract ownReading(node: AstNode): Expression<V> | undefined;

  lineOf(node: AstNode): number {
    return this.unit.lineOf(node);
  }

  expression(node: AstNode): Expression<V> {
    const own = this.ownReading(node);
    if (own) return own;
    const typed = this.typed(node);
    if (node.kind === 'IntegerLiteral' || node.kind === 'CharacterLiteral')
      return { ...integerLiteral(node, typed.type), ...typed };
    const inner = (): Expression<V>[] => childrenOf(node).map((each) => this.expression(each));
    if (node.kind === 'CallExpr') {
      const [callee, ...operands] = inner();
      return { ...typed, kind: 'call', callee, operands };
    }
    const symbol = OPERATORS[node.kind!] ?? node.opcode ?? this.unknown(node);
    const operator = node.isPostfix ? `post${symbol}` : symbol;
    return { ...typed, kind: 'operation', operator, operands: inner() };
  }

  protected typed(node: AstNode): Typed {
    return { type: this.typeNameOf(node), line: this.lineOf(node) };
  }

  /** The subscript of one of the steps that `indexingOf` gives. */
  protected subscript(step: AstNode): Expression<V> {
    return isDereference(step) ? integer(0) : this.expression(step.inner![1]);
  }

  /** The parameter or local that a node names. */
  protected localOf({ referencedDecl }: AstNode): V | undefined {
    return this.variables.get(referencedDecl?.id ?? '');
  }
}
