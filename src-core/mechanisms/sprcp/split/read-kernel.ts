import {
  bodyOf,
  childrenOf,
  parametersOf,
  type AstNode,
  type LoopParts,
} from '../../../compile/c/clang-ast';
import type { Names } from '../../../compile/c/names';
import { StatementReader } from '../../../compile/c/read-statements';
import type { Expression, Statement, Variable } from '../../../compile/c/tree';
import type { Unit } from '../../../compile/c/unit';
import { KernelScope, SCALAR } from './kernel-scope';

export interface Kernel {
  name: string;
  file: string;
  parameters: Variable[];
  body: Statement[];
  returnType: string;
  result?: Expression;
  /** Whether it uses functions or tables of its file, which the threads must then include. */
  needsItsFile: boolean;
  names: Names;
}

/** Keeps the statements as the source has them, since the threads repeat them. */
class KernelReader extends StatementReader<Variable> {
  constructor(private readonly scope: KernelScope) {
    super(scope);
  }

  read(root: AstNode): Kernel {
    const { scope } = this;
    const parameters = parametersOf(root).map((node) => scope.declare(node));
    const returnType = scope.unit.types.plain(root.type!.qualType.split('(')[0]);
    if (returnType !== 'void' && (!SCALAR.test(returnType) || returnType.endsWith('long long')))
      scope.refuse(
        root,
        `a result must be an integer of up to 32 bits or a float, not ${returnType}`,
      );
    const nodes = [...(bodyOf(root)!.inner ?? [])];
    const returned = nodes.at(-1)?.kind === 'ReturnStmt' ? nodes.pop()!.inner?.[0] : undefined;
    const body = this.sequence(nodes);
    const result = returned && scope.expression(returned);
    const { needsItsFile, names } = scope;
    const [name, file] = [root.name!, scope.unit.name];
    return { name, file, parameters, body, returnType, result, needsItsFile, names };
  }

  protected declaration(node: AstNode, line: number): Statement[] {
    const variable = this.scope.declare(node);
    const [given] = childrenOf(node);
    return [{ kind: 'declare', line, variable, value: given && this.scope.expression(given) }];
  }

  protected loop(node: AstNode, parts: LoopParts, line: number): Statement[] {
    const { scope } = this;
    if (node.kind === 'DoStmt') return scope.unknown(node);
    if (!parts.test) return scope.refuse(node, 'a loop needs a condition');
    const [start, condition] = [this.statement(parts.start), scope.expression(parts.test)];
    const next = parts.step && scope.expression(parts.step);
    const body = this.statement(parts.inside);
    return [{ kind: 'loop', line, start, head: [], condition, body, next }];
  }

  protected jump(node: AstNode): never {
    return this.scope.unknown(node);
  }

  protected effect(node: AstNode, line: number): Statement[] {
    return [{ kind: 'evaluate', line, value: this.scope.expression(node) }];
  }
}

export function readKernel(unit: Unit, name: string): Kernel {
  const root = unit.definitionOf(name);
  return new KernelReader(new KernelScope(unit, root)).read(root);
}
