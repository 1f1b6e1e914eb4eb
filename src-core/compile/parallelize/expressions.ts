import {
  descendants,
  indexingOf,
  isDereference,
  isIndexing,
  unwrapped,
  type AstNode,
} from '../c/clang-ast';
import { floatingText } from '../c/literals';
import { Names } from '../c/names';
import { ExpressionReader } from '../c/read-expressions';
import { constant, referTo } from '../c/tree';
import {
  elementCount,
  isArray,
  isWideInteger,
  scalarType,
  SIZES,
  type ValueType,
} from '../c/types';
import type { Unit } from '../c/unit';
import type { Expression, Reference, Variable } from './code';
import { effectsOf } from './purity';
import { constantOf } from './subscripts';

const CONSTRUCTS: Readonly<Record<string, string>> = {
  SwitchStmt: 'A switch',
  GotoStmt: 'A goto',
  LabelStmt: 'A label',
  GCCAsmStmt: 'Assembly',
  MemberExpr: 'A member of a struct or union',
  RecordDecl: 'A struct or union',
  StringLiteral: 'A string',
  StmtExpr: 'A statement expression',
  CompoundLiteralExpr: 'A compound literal',
  CompoundAssignOperator: 'An assignment inside an expression',
  FunctionDecl: 'A declaration of a function',
};

/** The variables of one function, and the expressions that can be parallelized. */
export class Scope extends ExpressionReader<Variable> {
  readonly names: Names;

  constructor(
    unit: Unit,
    private readonly definition: AstNode,
  ) {
    super(unit);
    // Locals move to the top of a function, where they must hide nothing that it uses.
    const used = descendants(definition).flatMap(({ referencedDecl }) =>
      referencedDecl && !/^(Parm)?VarDecl$/.test(referencedDecl.kind!) ? [referencedDecl] : [],
    );
    this.names = new Names([...unit.declarations, ...used].map(({ name }) => name ?? ''));
  }

  outside(
    node: AstNode,
    what: string = CONSTRUCTS[node.kind!] ?? `This construct (${node.kind})`,
  ): never {
    return this.unit.refuse(node, `${what} is outside the subset of C that can be parallelized.`);
  }

  unknown(node: AstNode): never {
    return this.outside(node);
  }

  typeOf(node: AstNode, place: AstNode = node): ValueType {
    return (
      this.unit.types.parse(node.type!) ??
      this.outside(place, `The type "${node.type!.qualType}"${node.name ? ` of ${node.name}` : ''}`)
    );
  }

  temporary(wanted: string, element: string = 'int'): Variable {
    const name = this.names.fresh(wanted);
    return this.add(name, name, name, 'local', scalarType(element));
  }

  declare(node: AstNode): Variable {
    const [type, label] = [this.typeOf(node), node.name!];
    if (node.kind === 'ParmVarDecl') {
      this.names.take(label);
      return this.add(node.id, label, label, 'parameter', type);
    }
    if (type.dimensions[0] === 0) this.outside(node, `The pointer ${label}`);
    if (node.storageClass === 'extern' || (node.storageClass === 'static' && !type.isConstant))
      this.outside(node, `The ${node.storageClass} local variable ${label}`);
    const name = this.names.fresh(
      type.dimensions.length > 0 ? `${this.definition.name}_${label}` : label,
    );
    return this.add(node.id, name, label, 'local', { ...type, isConstant: false });
  }

  reference(source: AstNode): Reference {
    const { base, steps } = indexingOf(unwrapped(source));
    // A `*` must apply to the name itself.
    const count = steps.findIndex(isDereference) + 1 || steps.length;
    const subscripts = steps
      .slice(0, count)
      .map((step) => this.subscript(step))
      .reverse();
    const node = steps[count] ?? base;
    if (node.kind !== 'DeclRefExpr') this.outside(node, node.opcode && 'Pointer arithmetic');
    const global = this.unit.globalOf(node);
    const variable = global ? this.global(global, node) : this.localOf(node);
    if (variable?.dimensions.length !== subscripts.length)
      this.outside(node, `Using ${node.referencedDecl!.name} as a pointer`);
    return referTo(variable, subscripts);
  }

  protected ownReading(node: AstNode): Expression | undefined {
    if (node.kind === 'ImplicitCastExpr' || node.kind === 'ConstantExpr')
      return this.expression(node.inner![0]);
    if (node.kind === 'CallExpr') return this.call(node);
    if (node.kind === 'DeclRefExpr') return this.namedConstant(node) ?? this.reference(node);
    if (isIndexing(node)) return this.reference(node);
    if (node.kind! in CONSTRUCTS) this.outside(node);
    if (node.kind === 'UnaryOperator' && node.opcode === '&')
      this.outside(node, 'Taking an address');
    if (/^(=|\+\+|--|,|__\w+)$/.test(node.opcode ?? ''))
      this.outside(node, `"${node.opcode}" inside an expression`);
    if (node.kind === 'UnaryExprOrTypeTraitExpr') return this.size(node);
    if (node.kind !== 'FloatingLiteral') return undefined;
    const type = this.typeNameOf(node);
    return constant(type, floatingText(String(node.value), type));
  }

  protected typeNameOf(node: AstNode): string {
    const type = this.typeOf(node);
    return isArray(type) ? this.outside(node, 'Pointer arithmetic') : type.element;
  }

  private size(node: AstNode): Expression {
    const type = this.typeNameOf(node);
    if (node.name !== 'sizeof') this.outside(node, node.name);
    const measured = this.typeOf({
      ...node,
      name: undefined,
      type: node.argType ?? node.inner![0].type,
    });
    const value = elementCount(measured) * SIZES[measured.element] || SIZES.long;
    return constant(type, `${value}u`, value);
  }

  private add(
    key: string,
    name: string,
    label: string,
    origin: Variable['origin'],
    type: ValueType,
  ): Variable {
    const variable = {
      ...type,
      name,
      label,
      origin,
      inMemory: type.dimensions.length > 0,
      aliases: new Set<Variable>(),
    };
    this.variables.set(key, variable);
    return variable;
  }

  private global(node: AstNode, place: AstNode): Variable {
    const [name, type] = [node.name!, this.typeOf(node, place)];
    if (node.tls) this.outside(place, `The thread-local variable ${name}`);
    if (type.dimensions[0] === 0) this.outside(place, `The global pointer ${name}`);
    return this.variables.get(`::${name}`) ?? this.add(`::${name}`, name, name, 'global', type);
  }

  private namedConstant(node: AstNode): Expression | undefined {
    const { id, name } = node.referencedDecl!;
    const enumerator = this.unit.enumerators.get(id);
    if (enumerator !== undefined) {
      const isGlobal = this.unit.declarations.some(
        (each) => each.kind === 'EnumDecl' && each.inner?.some((item) => item.id === id),
      );
      return constant('int', isGlobal ? name! : String(enumerator), enumerator);
    }
    const global = this.unit.globalOf(node);
    const type = global && this.typeOf(global, node);
    if (!type?.isConstant || type.dimensions.length > 0) return undefined;
    const given =
      global!.init && isWideInteger(type.element) ? unwrapped(global!.inner![0]) : undefined;
    const value = given?.kind === 'IntegerLiteral' ? constantOf(this.expression(given)) : undefined;
    return constant(type.element, name!, value);
  }

  private call(node: AstNode): Expression {
    const [callee, ...given] = node.inner!;
    const declaration = unwrapped(callee).referencedDecl;
    if (declaration?.kind !== 'FunctionDecl') this.outside(node, 'A call through a pointer');
    const name = declaration.name!;
    const visited = new Set<string>();
    const { impurity, reads, cost } = effectsOf(this.unit, name, visited);
    if (visited.has(this.definition.name!))
      this.outside(node, `A recursive call of ${this.definition.name}`);
    if (impurity) this.unit.refuse(node, `Only pure functions can be called, and ${impurity}.`);
    const globals = reads.map((global) => this.global(global, node));
    // The callee reads the variable itself, and would not see a thread's copy.
    for (const variable of globals) variable.inMemory = true;
    const operands = given.map((argument): Expression => {
      const array = unwrapped(argument);
      const global = this.unit.globalOf(array);
      const variable = global ? this.global(global, node) : this.localOf(array);
      return variable?.dimensions.length ? referTo(variable) : this.expression(argument);
    });
    const type = node.type!.qualType === 'void' ? 'int' : this.typeOf(node).element;
    return {
      kind: 'call',
      type,
      line: this.lineOf(node),
      callee: constant(declaration.type!.qualType, name),
      operands,
      effects: { reads: globals, cost },
    };
  }
}
