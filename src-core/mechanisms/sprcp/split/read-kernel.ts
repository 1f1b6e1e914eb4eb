import { InputError, suggest } from '../../../common/errors';
import type { SourceFile } from '../../../common/program';
import {
  bodyOf,
  descendants,
  parametersOf,
  type AstNode,
  type Location,
} from '../../../compile/hardware/clang-ast';
import { Refusal } from '../../../compile/hardware/refusal';
import { RESERVED } from '../isa';
import {
  bare,
  isWordInteger,
  Names,
  type Expression,
  type Kernel,
  type Statement,
  type Variable,
} from './tree';

const SCALAR = /^(float|_Bool|(unsigned |signed )?(char|short|int|long|long long))$/;
const OPERATORS: Readonly<Record<string, string>> = {
  ParenExpr: '()',
  ImplicitCastExpr: 'convert',
  CStyleCastExpr: 'cast',
  ConditionalOperator: '?:',
  CallExpr: 'call',
  ArraySubscriptExpr: '[]',
};
const UNSUPPORTED: Readonly<Record<string, string>> = {
  ReturnStmt: 'a return must be its last statement',
  BreakStmt: 'the LSU runs ahead of the threads, so a loop cannot be left early',
  ContinueStmt: 'it has a continue. Use an if',
  MemberExpr: 'it uses a structure. Pass each member as an array or a number',
};

const beginOf = ({ range }: AstNode): Location | undefined =>
  range?.begin.expansionLoc ?? range?.begin;

/** The digits of a floating-point constant, with its sign. */
function literalOf({ kind, opcode, value, inner }: AstNode): string | undefined {
  if (kind === 'FloatingLiteral') return String(value).replace(/^\d+$/, '$&.0');
  const isNegated = opcode === '-' && inner?.length === 1 && inner[0].kind === 'FloatingLiteral';
  return isNegated ? `-${literalOf(inner[0])}` : undefined;
}

class KernelReader {
  private readonly variables: Map<string, Variable> = new Map();
  private readonly typedefs: Map<string, string> = new Map();
  /** Enumerators and integer constants, by id. */
  private readonly constants: Map<string, number> = new Map();
  private readonly bytes: Uint8Array;
  private readonly names: Names;
  private needsItsFile: boolean = false;

  constructor(
    unit: AstNode,
    private readonly root: AstNode,
    private readonly file: SourceFile,
  ) {
    this.bytes = new TextEncoder().encode(file.text);
    const globals = unit.inner!;
    const nodes = descendants(root);
    const locals = new Set(nodes.map(({ id }) => id));
    const taken = nodes.flatMap(({ referencedDecl: used }) =>
      used && !locals.has(used.id) ? used.name! : [],
    );
    this.names = new Names(taken, RESERVED);
    for (const node of [...globals, ...nodes]) this.noteDeclaration(node, globals);
  }

  read(): Kernel {
    const { root, names } = this;
    const parameters = parametersOf(root);
    const variables = parameters.map((node) => this.declare(node));
    const returnType = this.plain(root.type!.qualType.split('(')[0]);
    if (returnType !== 'void' && (!SCALAR.test(returnType) || returnType.endsWith('long long')))
      this.refuse(
        root,
        `a result must be an integer of up to 32 bits or a float, not ${returnType}`,
      );
    const nodes = [...(bodyOf(root)!.inner ?? [])];
    const returned = nodes.at(-1)?.kind === 'ReturnStmt' ? nodes.pop()!.inner?.[0] : undefined;
    const body = nodes.flatMap((node) => this.statements(node));
    const result = returned && this.expression(returned);
    const { needsItsFile } = this;
    const [name, file] = [root.name!, this.file.name];
    return { name, file, parameters: variables, body, returnType, result, needsItsFile, names };
  }

  private noteDeclaration(node: AstNode, globals: readonly AstNode[]): void {
    const valueIn = (parent: AstNode): number | undefined => {
      const value = parent.inner?.[0]?.value ?? parent.inner?.[0]?.inner?.[0]?.value;
      return value === undefined ? undefined : Number(value);
    };
    if (node.kind === 'TypedefDecl') this.typedefs.set(node.name!, this.typeOf(node));
    let next = 0;
    for (const member of node.kind === 'EnumDecl' ? (node.inner ?? []) : []) {
      next = (valueIn(member) ?? next) + 1;
      this.constants.set(member.id, next - 1);
    }
    const isConstant = node.kind === 'VarDecl' && node.type!.qualType === 'const int';
    if (isConstant && node.inner?.[0]?.kind === 'IntegerLiteral' && globals.includes(node))
      this.constants.set(node.id, valueIn(node)!);
  }

  private lineOf(node: AstNode): number {
    const before = this.bytes.subarray(0, beginOf(node)?.offset ?? 0);
    return before.reduce((line, byte) => line + +(byte === 10), 1);
  }

  private refuse(node: AstNode, reason: string): never {
    const place = { file: this.file.name, line: this.lineOf(node) };
    throw new Refusal(place, `${this.root.name} cannot be split: ${reason}`);
  }

  /** A type without its qualifiers and typedefs. */
  private plain(type: string): string {
    const text = type.replace(/\b(const|volatile|restrict|__restrict)\b/g, '').trim();
    return this.typedefs.get(text) ?? text;
  }

  private typeOf({ type }: AstNode): string {
    return this.plain(type?.desugaredQualType ?? type?.qualType ?? 'void');
  }

  private declare(node: AstNode): Variable {
    const written = node.type!.desugaredQualType ?? node.type!.qualType;
    const isParameter = node.kind === 'ParmVarDecl';
    const pointer = /^([\w ]+?) ?(?:\*|\(\*[\w ]*\)((?:\[\d+\])+))[\w ]*$/.exec(written);
    const type = this.plain(pointer?.[1] ?? written);
    const variable: Variable = { name: this.names.fresh(node.name ?? 'unused'), type };
    if (pointer && isParameter) {
      if (type !== 'float' && !isWordInteger(type))
        this.refuse(node, `the LSU moves 32-bit words, and ${node.name} points to ${type}`);
      variable.array = {
        dimensions: (pointer[2]?.match(/\d+/g) ?? []).map(Number),
        isConst: /\bconst\b/.test(pointer[1]),
        isRestrict: /restrict/.test(written),
      };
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

  private statements(node: AstNode | undefined): Statement[] {
    if (!node?.kind || ['NullStmt', 'EnumDecl', 'TypedefDecl'].includes(node.kind)) return [];
    const line = this.lineOf(node);
    const inner = node.inner ?? [];
    switch (node.kind) {
      case 'CompoundStmt':
      case 'DeclStmt':
        return inner.flatMap((each) => this.statements(each));
      case 'AttributedStmt':
        return this.statements(inner.at(-1));
      case 'VarDecl': {
        const variable = this.declare(node);
        return [{ kind: 'declare', line, variable, value: inner[0] && this.expression(inner[0]) }];
      }
      case 'IfStmt': {
        const condition = this.expression(inner[0]);
        const [then, otherwise] = [this.statements(inner[1]), this.statements(inner[2])];
        return [{ kind: 'if', line, condition, then, otherwise }];
      }
      case 'WhileStmt': {
        const condition = this.expression(inner[0]);
        return [{ kind: 'loop', line, start: [], condition, body: this.statements(inner[1]) }];
      }
      case 'ForStmt': {
        if (!inner[2].kind) this.refuse(node, 'a loop needs a condition');
        const [start, condition] = [this.statements(inner[0]), this.expression(inner[2])];
        const next = inner[3].kind ? this.expression(inner[3]) : undefined;
        return [{ kind: 'loop', line, start, condition, next, body: this.statements(inner[4]) }];
      }
      default:
        return [{ kind: 'evaluate', line, value: this.expression(node) }];
    }
  }

  private expression(node: AstNode): Expression {
    const about = { type: this.typeOf(node), line: this.lineOf(node) };
    const inner = node.inner ?? [];
    const converts = node.kind!.endsWith('CastExpr') && this.typeOf(inner[0]) === 'double';
    const literal = about.type === 'float' && literalOf(converts ? inner[0] : node);
    if (literal) {
      const text = converts ? `(float)${literal}` : `${literal}f`;
      return { ...about, kind: 'constant', text };
    }
    if (about.type.endsWith('double'))
      this.refuse(
        node,
        'the floating-point units are single precision. Use float, and write 0.5 as 0.5f',
      );
    if (node.kind === 'IntegerLiteral' || node.kind === 'CharacterLiteral') {
      const suffix = about.type.replace(/unsigned|long|int| /g, (word) =>
        word[0].replace(/[i ]/, ''),
      );
      return { ...about, kind: 'constant', text: node.value + suffix, value: Number(node.value) };
    }
    if (node.kind === 'DeclRefExpr') return { ...about, ...this.reference(node) };
    const element = this.element(node);
    if (element) return { ...about, kind: 'element', ...element };
    const operator = OPERATORS[node.kind!] ?? node.opcode;
    if (!operator)
      this.refuse(
        node,
        UNSUPPORTED[node.kind!] ??
          `it uses a construct (${node.kind}) that the split does not know`,
      );
    if (node.kind === 'UnaryOperator' && '*&'.includes(operator))
      this.refuse(node, 'it works with addresses. Index a pointer parameter, as in a[i]');
    const operands = inner.map((each) => this.expression(each));
    const name = node.isPostfix ? `post${operator}` : operator;
    return { ...about, kind: 'operation', operator: name, operands };
  }

  private reference(
    node: AstNode,
  ): { kind: 'variable'; variable: Variable } | { kind: 'constant'; text: string; value?: number } {
    const { id, kind, name, type } = node.referencedDecl!;
    const [variable, value] = [this.variables.get(id!), this.constants.get(id!)];
    if (variable?.array) this.refuse(node, `${name} may only be indexed, as in ${name}[i]`);
    if (variable) return { kind: 'variable', variable };
    if (value !== undefined)
      return { kind: 'constant', text: value < 0 ? `(${value})` : String(value), value };
    if (kind !== 'FunctionDecl' && !/\bconst\b[^*]*$/.test(type!.qualType))
      this.refuse(node, `${name} is a global variable. Pass it as a parameter`);
    this.needsItsFile = true;
    return { kind: 'constant', text: name! };
  }

  /** `a[i]`, `a[y][x]` or `*a`, where `a` is a parameter. */
  private element(node: AstNode): { array: Variable; indices: Expression[] } | undefined {
    const subscripts: (AstNode | undefined)[] = [];
    let base = node;
    while (
      base.kind === 'ArraySubscriptExpr' ||
      (base.kind === 'UnaryOperator' && base.opcode === '*')
    ) {
      subscripts.unshift(base.inner![1]);
      base = base.inner![0];
      while (base.kind === 'ImplicitCastExpr' || base.kind === 'ParenExpr') base = base.inner![0];
    }
    const array = this.variables.get(base.referencedDecl?.id ?? '');
    if (!array?.array || subscripts.length !== array.array.dimensions.length + 1) return undefined;
    const zero: Expression = { kind: 'constant', text: '0', value: 0, type: 'int', line: 0 };
    return {
      array,
      indices: subscripts.map((each) => (each ? bare(this.expression(each)) : zero)),
    };
  }
}

export function readKernel(unit: AstNode, file: SourceFile, name: string): Kernel {
  const functions = unit.inner!.filter(
    (node) => node.kind === 'FunctionDecl' && bodyOf(node) && !beginOf(node)?.includedFrom,
  );
  const root = functions.find((node) => node.name === name);
  if (root) return new KernelReader(unit, root, file).read();
  const known = functions.map((node) => node.name!);
  throw new InputError(`${file.name} defines no function "${name}". ${suggest(name, known)}`);
}
