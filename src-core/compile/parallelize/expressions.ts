import { childrenOf, descendants, type AstNode } from '../hardware/clang-ast';
import { bare, isWideInteger, SIZES, type Unit, type ValueType } from './ast';
import {
  elementCount,
  integer,
  referTo,
  type Expression,
  type Reference,
  type Variable,
} from './code';
import { effectsOf } from './purity';
import { constantOf } from './subscripts';

const SUFFIXES: Readonly<Record<string, string>> = {
  'unsigned int': 'u',
  long: 'l',
  'unsigned long': 'ul',
  'long long': 'll',
  'unsigned long long': 'ull',
};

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

function floatingText(digits: string, type: string): string {
  const round = type === 'float' ? Math.fround : Number;
  const value = round(Number(digits));
  if (!Number.isFinite(value)) return `__builtin_inf${type === 'float' ? 'f' : ''}()`;
  let precision = 1;
  while (round(Number(value.toPrecision(precision))) !== value) precision++;
  const text = String(Number(value.toPrecision(precision)));
  return text + (/[.e]/.test(text) ? '' : '.0') + (type === 'float' ? 'f' : '');
}

/** Reads the expressions of one function, and keeps its variables. */
export class Scope {
  readonly variables: Map<string, Variable> = new Map();
  private readonly taken: Set<string>;

  constructor(
    readonly unit: Unit,
    private readonly definition: AstNode,
  ) {
    // Locals move to the top of a function, where they must hide nothing that it uses.
    const used = descendants(definition).flatMap(({ referencedDecl }) =>
      referencedDecl && !/^(Parm)?VarDecl$/.test(referencedDecl.kind!) ? [referencedDecl] : [],
    );
    this.taken = new Set([...unit.declarations, ...used].map(({ name }) => name ?? ''));
  }

  outside(
    node: AstNode,
    what: string = CONSTRUCTS[node.kind!] ?? `This construct (${node.kind})`,
  ): never {
    return this.unit.refuse(node, `${what} is outside the subset of C that can be parallelized.`);
  }

  freshName(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${wanted}_${count}`;
    this.taken.add(name);
    return name;
  }

  typeOf(node: AstNode, place: AstNode = node): ValueType {
    return (
      this.unit.parseType(node.type!) ??
      this.outside(place, `The type "${node.type!.qualType}"${node.name ? ` of ${node.name}` : ''}`)
    );
  }

  temporary(wanted: string, element: string = 'int'): Variable {
    const name = this.freshName(wanted);
    return this.add(name, name, name, 'local', {
      element,
      dimensions: [],
      isConstant: false,
      isRestricted: false,
    });
  }

  declare(node: AstNode): Variable {
    const [type, label] = [this.typeOf(node), node.name!];
    if (node.kind === 'ParmVarDecl') {
      this.taken.add(label);
      return this.add(node.id, label, label, 'parameter', type);
    }
    if (type.dimensions[0] === 0) this.outside(node, `The pointer ${label}`);
    if (node.storageClass === 'extern' || (node.storageClass === 'static' && !type.isConstant))
      this.outside(node, `The ${node.storageClass} local variable ${label}`);
    const name = this.freshName(
      type.dimensions.length > 0 ? `${this.definition.name}_${label}` : label,
    );
    return this.add(node.id, name, label, 'local', { ...type, isConstant: false });
  }

  reference(source: AstNode): Reference {
    const subscripts: Expression[] = [];
    let node = bare(source);
    for (; node.kind === 'ArraySubscriptExpr'; node = bare(node.inner![0]))
      subscripts.unshift(this.expression(node.inner![1]));
    if (node.opcode === '*' && node.kind === 'UnaryOperator') {
      subscripts.unshift(integer(0));
      node = bare(node.inner![0]);
    }
    if (node.kind !== 'DeclRefExpr') this.outside(node, node.opcode && 'Pointer arithmetic');
    const global = this.unit.globalOf(node);
    const variable = global
      ? this.global(global, node)
      : this.variables.get(node.referencedDecl!.id);
    if (variable?.dimensions.length !== subscripts.length)
      this.outside(node, `Using ${node.referencedDecl!.name} as a pointer`);
    return referTo(variable, subscripts);
  }

  expression(node: AstNode): Expression {
    const [first] = childrenOf(node);
    if (node.kind === 'ImplicitCastExpr' || node.kind === 'ConstantExpr')
      return this.expression(first);
    if (node.kind === 'CallExpr') return this.call(node);
    if (node.kind === 'DeclRefExpr') return this.constant(node) ?? this.reference(node);
    if (
      node.kind === 'ArraySubscriptExpr' ||
      (node.kind === 'UnaryOperator' && node.opcode === '*')
    )
      return this.reference(node);
    if (node.kind! in CONSTRUCTS) this.outside(node);
    if (node.kind === 'UnaryOperator' && node.opcode === '&')
      this.outside(node, 'Taking an address');
    if (/^(=|\+\+|--|,|__\w+)$/.test(node.opcode ?? ''))
      this.outside(node, `"${node.opcode}" inside an expression`);
    const { element: type, dimensions } = this.typeOf(node);
    if (dimensions.length > 0) this.outside(node, 'Pointer arithmetic');
    const operation = (operator: string): Expression => ({
      kind: 'operation',
      type,
      operator,
      operands: childrenOf(node).map((child) => this.expression(child)),
    });
    switch (node.kind) {
      case 'IntegerLiteral':
      case 'CharacterLiteral': {
        const value = type === 'int' ? Number(node.value) | 0 : Number(node.value);
        return {
          kind: 'constant',
          type,
          value,
          text: type === 'int' ? String(value) : node.value + (SUFFIXES[type] ?? ''),
        };
      }
      case 'FloatingLiteral':
        return { kind: 'constant', type, text: floatingText(String(node.value), type) };
      case 'UnaryExprOrTypeTraitExpr': {
        if (node.name !== 'sizeof') this.outside(node, node.name);
        const measured = this.typeOf({
          ...node,
          name: undefined,
          type: node.argType ?? first.type,
        });
        const value = elementCount(measured) * SIZES[measured.element] || SIZES.long;
        return { kind: 'constant', type, value, text: `${value}u` };
      }
      case 'ParenExpr':
        return operation('()');
      case 'CStyleCastExpr':
        return operation('cast');
      case 'ConditionalOperator':
        return operation('?');
      case 'UnaryOperator':
      case 'BinaryOperator':
        return operation(node.opcode!);
      default:
        return this.outside(node);
    }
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

  private constant(node: AstNode): Expression | undefined {
    const { id, name } = node.referencedDecl!;
    const enumerator = this.unit.enumerators.get(id);
    if (enumerator !== undefined) {
      const isGlobal = this.unit.declarations.some(
        (each) => each.kind === 'EnumDecl' && each.inner?.some((item) => item.id === id),
      );
      return {
        kind: 'constant',
        type: 'int',
        text: isGlobal ? name! : String(enumerator),
        value: enumerator,
      };
    }
    const global = this.unit.globalOf(node);
    const type = global && this.typeOf(global, node);
    if (!type?.isConstant || type.dimensions.length > 0) return undefined;
    const given = global!.init && isWideInteger(type.element) ? bare(global!.inner![0]) : undefined;
    const value = given?.kind === 'IntegerLiteral' ? constantOf(this.expression(given)) : undefined;
    return { kind: 'constant', type: type.element, text: name!, value };
  }

  private call(node: AstNode): Expression {
    const [callee, ...given] = node.inner!;
    const declaration = bare(callee).referencedDecl;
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
      const array = bare(argument);
      const global = this.unit.globalOf(array);
      const variable = global
        ? this.global(global, node)
        : this.variables.get(array.referencedDecl?.id ?? '');
      return variable?.dimensions.length ? referTo(variable) : this.expression(argument);
    });
    const type = node.type!.qualType === 'void' ? 'int' : this.typeOf(node).element;
    return { kind: 'call', type, name, operands, reads: globals, cost };
  }
}
