import { InputError, suggest } from '../../common/errors';
import type { SourceFile } from '../../common/program';
import { bodyOf, childrenOf, descendants, locationOf, type AstNode } from './clang-ast';
import { Types } from './types';

/** Drops the declarations that only fill the dump, most of them the C library's. */
function neededDeclarations(unit: AstNode): AstNode[] {
  return childrenOf(unit).filter((node) =>
    node.kind === 'FunctionDecl'
      ? bodyOf(node)
      : ['VarDecl', 'TypedefDecl', 'EnumDecl'].includes(node.kind!),
  );
}

/** One source file with its declarations. */
export class Unit {
  readonly name: string;
  readonly declarations: readonly AstNode[];
  readonly types: Types = new Types();
  readonly functions: Map<string, AstNode> = new Map();
  readonly enumerators: Map<string, number> = new Map();
  private readonly globals: Map<string, AstNode> = new Map();
  private readonly bytes: Uint8Array;
  private readonly lineStarts: number[] = [0];

  /** `root` is clang's tree of the file. */
  constructor({ name, text }: SourceFile, root: AstNode) {
    this.name = name;
    this.declarations = neededDeclarations(root);
    this.bytes = new TextEncoder().encode(text);
    this.bytes.forEach((byte, at) => byte === 10 && this.lineStarts.push(at + 1));
    for (const node of this.declarations) {
      if (node.kind === 'FunctionDecl') this.functions.set(node.name!, node);
      if (node.kind === 'VarDecl') this.globals.set(node.id, node);
      this.learn(node);
    }
  }

  /** Takes note of a typedef or an enumeration. */
  learn(node: AstNode): void {
    if (node.kind === 'TypedefDecl') this.types.define(node.name!, node.type!);
    if (node.kind !== 'EnumDecl') return;
    let next = 0;
    for (const item of childrenOf(node).filter(({ kind }) => kind === 'EnumConstantDecl')) {
      const given = descendants(item).find(({ kind }) => kind === 'ConstantExpr');
      next = Number(given?.value ?? next);
      this.enumerators.set(item.id, next++);
    }
  }

  /** The functions that the file itself defines, and not its headers. */
  ownFunctions(): AstNode[] {
    return [...this.functions.values()].filter((node) => this.offsetOf(node) !== undefined);
  }

  definitionOf(name: string): AstNode {
    const functions = this.ownFunctions();
    const definition = functions.find((node) => node.name === name);
    if (definition) return definition;
    const known = functions.map((node) => node.name!);
    throw new InputError(`${this.name} defines no function "${name}". ${suggest(name, known)}`);
  }

  /** The declaration at file scope that a reference means. */
  globalOf(reference: AstNode): AstNode | undefined {
    return this.globals.get(reference.referencedDecl?.id ?? '');
  }

  /** Nothing for a node in a header. */
  offsetOf(node: AstNode, side: 'begin' | 'end' = 'begin'): number | undefined {
    const location = locationOf(node, side);
    return location?.includedFrom ? undefined : location?.offset;
  }

  lineOf(node: AstNode): number {
    return this.lineAt(this.offsetOf(node) ?? 0);
  }

  lineAt(offset: number): number {
    const next = this.lineStarts.findIndex((start) => start > offset);
    return next < 0 ? this.lineStarts.length : next;
  }

  slice(from: number, to?: number): string {
    return new TextDecoder().decode(this.bytes.subarray(from, to));
  }

  refuse(node: AstNode, reason: string): never {
    throw new InputError(`${this.name}:${this.lineOf(node)}: ${reason}`);
  }
}
