import {
  childrenOf,
  descendants,
  indexingOf,
  locationOf,
  type AstNode,
} from '../../../compile/c/clang-ast';
import { Names } from '../../../compile/c/names';
import { ExpressionReader } from '../../../compile/c/read-expressions';
import { referTo, type Expression, type Variable } from '../../../compile/c/tree';
import {
  declaratorOf,
  isArray,
  isWordInteger,
  scalarType,
  spellingOf,
} from '../../../compile/c/types';
import type { Unit } from '../../../compile/c/unit';
import { bare } from '../../../compile/c/walk';
import { Refusal } from '../../../compile/hardware/refusal';
import { RESERVED } from '../isa';

export const SCALAR = /^(float|_Bool|(unsigned |signed )?(char|short|int|long|long long))$/;
const UNSUPPORTED: Readonly<Record<string, string>> = {
  ReturnStmt: 'a return must be its last statement',
  BreakStmt: 'the LSU runs ahead of the threads, so a loop cannot be left early',
  ContinueStmt: 'it has a continue. Use an if',
  MemberExpr: 'it uses a structure. Pass each member as an array or a number',
};

/** The digits of a floating-point constant, with its sign. */
function literalOf({ kind, opcode, value, inner }: AstNode): string | undefined {
  if (kind === 'FloatingLiteral') return String(value).replace(/^\d+$/, '$&.0');
  const isNegated = opcode === '-' && inner?.length === 1 && inner[0].kind === 'FloatingLiteral';
  return isNegated ? `-${literalOf(inner[0])}` : undefined;
}

/** The parts of `T *` or `T (*)[4]`, whose rows have a known size. */
function pointerOf(spelling: string): { base: string; rows: number[] } | undefined {
  const declarator = declaratorOf(spelling);
  if (!declarator?.pointer) return undefined;
  const { base, pointer, lengths } = declarator;
  if (pointer.startsWith('(') && lengths.length === 0) return undefined;
  return lengths.every((length) => length !== undefined) ? { base, rows: lengths } : undefined;
}

/** The variables of one kernel, and the expressions that can be split. */
export class KernelScope extends ExpressionReader<Variable> {
  readonly names: Names;
  needsItsFile: boolean = false;

  constructor(
    unit: Unit,
    private readonly root: AstNode,
  ) {
    super(unit);
    const nodes = descendants(root);
    const locals = new Set(nodes.map(({ id }) => id));
    const taken = nodes.flatMap(({ referencedDecl: used }) =>
      used && !locals.has(used.id) ? used.name! : [],
    );
    this.names = new Names(taken, RESERVED);
    for (const node of nodes) unit.learn(node);
  }

  override lineOf(node: AstNode): number {
    return this.unit.lineAt(locationOf(node)?.offset ?? 0);
  }

  refuse(node: AstNode, reason: string): never {
    const place = { file: this.unit.name, line: this.lineOf(node) };
    throw new Refusal(place, `${this.root.name} cannot be split: ${reason}`);
  }

  unknown(node: AstNode): never {
    return this.refuse(
      node,
      UNSUPPORTED[node.kind!] ?? `it uses a construct (${node.kind}) that the split does not know`,
    );
  }

  declare(node: AstNode): Variable {
    const written = spellingOf(node.type!);
    const isParameter = node.kind === 'ParmVarDecl';
    const pointer = pointerOf(written);
    const type = this.unit.types.plain(pointer?.base ?? written);
    const variable: Variable = {
      ...scalarType(type),
      name: this.names.fresh(node.name ?? 'unused'),
    };
    if (pointer && isParameter) {
      if (type !== 'float' && !isWordInteger(type))
        this.refuse(node, `the LSU moves 32-bit words, and ${node.name} points to ${type}`);
      variable.dimensions = [0, ...pointer.rows];
      variable.isConstant = /\bconst\b/.test(pointer.base);
      variable.isRestricted = /restrict/.test(written);
    } else if (pointer || !SCALAR.test(type) || (isParameter && type.endsWith('long long'))) {
      this.refuse(
        node,
        `${node.name} is of type ${written}. Use 32-bit integers and floats, and index the pointer parameters`,
      );
    } else if (node.storageClass === 'static' || node.storageClass === 'extern') {
      this.refuse(node, `${node.name} is ${node.storageClass}`);
    }
    this.variables.set(node.id, variable);
    return variable;
  }

  protected typeNameOf({ type }: AstNode): string {
    return type ? this.unit.types.plain(spellingOf(type)) : 'void';
  }

  protected ownReading(node: AstNode): Expression | undefined {
    const type = this.typeNameOf(node);
    const [first] = childrenOf(node);
    const converts = node.kind!.endsWith('CastExpr') && this.typeNameOf(first) === 'double';
    const literal = type === 'float' && literalOf(converts ? first : node);
    if (literal) return this.constant(node, converts ? `(float)${literal}` : `${literal}f`);
    if (type.endsWith('double'))
      this.refuse(
        node,
        'the floating-point units are single precision. Use float, and write 0.5 as 0.5f',
      );
    if (node.kind === 'DeclRefExpr') return this.named(node);
    const element = this.element(node);
    if (!element && node.kind === 'UnaryOperator' && '*&'.includes(node.opcode!))
      this.refuse(node, 'it works with addresses. Index a pointer parameter, as in a[i]');
    return element;
  }

  private constant(node: AstNode, text: string, value?: number): Expression {
    return { ...this.typed(node), kind: 'constant', text, value };
  }

  private named(node: AstNode): Expression {
    const { kind, name, type } = node.referencedDecl!;
    const variable = this.localOf(node);
    if (variable && isArray(variable))
      this.refuse(node, `${name} may only be indexed, as in ${name}[i]`);
    if (variable) return { ...referTo(variable), ...this.typed(node) };
    const value = this.integerNamed(node);
    if (value !== undefined)
      return this.constant(node, value < 0 ? `(${value})` : String(value), value);
    if (kind !== 'FunctionDecl' && !/\bconst\b[^*]*$/.test(type!.qualType))
      this.refuse(node, `${name} is a global variable. Pass it as a parameter`);
    this.needsItsFile = true;
    return this.constant(node, name!);
  }

  /** The value of an enumerator, or of a global `const int` that is set to a literal. */
  private integerNamed(node: AstNode): number | undefined {
    const global = this.unit.globalOf(node);
    const given = global?.type!.qualType === 'const int' ? global.inner?.[0] : undefined;
    if (given?.kind === 'IntegerLiteral') return Number(given.value);
    return this.unit.enumerators.get(node.referencedDecl!.id);
  }

  /** `a[i]`, `a[y][x]` or `*a`, where `a` is a parameter. */
  private element(node: AstNode): Expression | undefined {
    const { base, steps } = indexingOf(node);
    const array = this.localOf(base);
    if (!array || !isArray(array) || steps.length !== array.dimensions.length) return undefined;
    const subscripts = steps.reverse().map((step) => bare(this.subscript(step)));
    return { ...referTo(array, subscripts), ...this.typed(node) };
  }
}
