import { InputError, lookUp } from '../../common/errors';
import {
  bodyOf,
  childrenOf,
  descendants,
  type AstNode,
  type TypeName,
} from '../hardware/clang-ast';

export interface ValueType {
  /** The C name of the scalar, or of an array's elements. */
  element: string;
  /** The first is 0 for a pointer, or an array of unknown length. */
  dimensions: number[];
  isConstant: boolean;
  isRestricted: boolean;
}

export const SIZES: Readonly<Record<string, number>> = {
  _Bool: 1,
  char: 1,
  'signed char': 1,
  'unsigned char': 1,
  short: 2,
  'unsigned short': 2,
  int: 4,
  'unsigned int': 4,
  long: 4,
  'unsigned long': 4,
  'long long': 8,
  'unsigned long long': 8,
  float: 4,
  double: 8,
};

export const isFloating = (type: string): boolean => type === 'float' || type === 'double';
/** An integer that arithmetic does not promote. */
export const isWideInteger = (type: string): boolean => SIZES[type] >= 4 && !isFloating(type);

export function bare(node: AstNode): AstNode {
  return node.kind === 'ImplicitCastExpr' || node.kind === 'ParenExpr'
    ? bare(node.inner![0])
    : node;
}

/** Drops the declarations that only fill the dump, most of them the C library's. */
export function neededDeclarations(unit: AstNode): AstNode[] {
  return childrenOf(unit).filter((node) =>
    node.kind === 'FunctionDecl'
      ? bodyOf(node)
      : ['VarDecl', 'TypedefDecl', 'EnumDecl'].includes(node.kind!),
  );
}

/** One source file with its declarations. */
export class Unit {
  readonly bytes: Uint8Array;
  readonly functions: Map<string, AstNode> = new Map();
  readonly enumerators: Map<string, number> = new Map();
  private readonly globals: Map<string, AstNode> = new Map();
  private readonly typedefs: Map<string, string> = new Map();
  private readonly lineStarts: number[] = [0];

  constructor(
    readonly name: string,
    text: string,
    readonly declarations: readonly AstNode[],
  ) {
    this.bytes = new TextEncoder().encode(text);
    this.bytes.forEach((byte, at) => byte === 10 && this.lineStarts.push(at + 1));
    for (const node of declarations) {
      if (node.kind === 'FunctionDecl') this.functions.set(node.name!, node);
      if (node.kind === 'VarDecl') this.globals.set(node.id, node);
      this.learn(node);
    }
  }

  /** Takes note of a typedef or an enumeration. */
  learn(node: AstNode): void {
    if (node.kind === 'TypedefDecl')
      this.typedefs.set(node.name!, node.type!.desugaredQualType ?? node.type!.qualType);
    if (node.kind !== 'EnumDecl') return;
    let next = 0;
    for (const item of childrenOf(node).filter(({ kind }) => kind === 'EnumConstantDecl')) {
      const given = descendants(item).find(({ kind }) => kind === 'ConstantExpr');
      next = Number(given?.value ?? next);
      this.enumerators.set(item.id, next++);
    }
  }

  /** The declaration at file scope that a reference means. */
  globalOf(reference: AstNode): AstNode | undefined {
    return this.globals.get(reference.referencedDecl?.id ?? '');
  }

  /** Nothing for a node in a header. */
  offsetOf(node: AstNode, side: 'begin' | 'end' = 'begin'): number | undefined {
    const location = node.range?.[side].expansionLoc ?? node.range?.[side];
    return location?.includedFrom ? undefined : location?.offset;
  }

  lineOf(node: AstNode): number {
    const offset = this.offsetOf(node) ?? 0;
    return this.lineStarts.filter((start) => start <= offset).length;
  }

  slice(from: number, to?: number): string {
    return new TextDecoder().decode(this.bytes.subarray(from, to));
  }

  refuse(node: AstNode, reason: string): never {
    throw new InputError(`${this.name}:${this.lineOf(node)}: ${reason}`);
  }

  /** Nothing for a type outside the subset. */
  parseType({ qualType, desugaredQualType }: TypeName): ValueType | undefined {
    return this.parseSpelling(desugaredQualType ?? qualType);
  }

  private parseSpelling(text: string): ValueType | undefined {
    const match = /^([\w ]+?) ?(\*[a-z_ ]*|\(\*[a-z_ ]*\))?((?:\[\d*\])*)$/.exec(text);
    if (!match || /\bvolatile\b/.test(text)) return undefined;
    const [, base, pointer, brackets] = match;
    if (pointer?.startsWith('*') && brackets) return undefined;
    const name = base
      .replace(/\bconst\b/, '')
      .trim()
      .replace(/^bool$/, '_Bool');
    const alias = this.typedefs.get(name);
    const inner = lookUp(SIZES, name)
      ? { element: name, dimensions: [], isConstant: false }
      : alias && alias !== name && this.parseSpelling(alias);
    if (!inner) return undefined;
    const own = [...brackets.matchAll(/\[(\d*)\]/g)].map(([, length]) => Number(length));
    const dimensions = [...(pointer ? [0] : []), ...own, ...inner.dimensions];
    if (dimensions.includes(0, 1)) return undefined;
    return {
      element: inner.element,
      dimensions,
      isConstant: inner.isConstant || /\bconst\b/.test(base),
      isRestricted: pointer?.includes('restrict') ?? false,
    };
  }
}
