export interface Location {
  /** In bytes. */
  offset?: number;
  includedFrom?: unknown;
  expansionLoc?: Location;
}

export interface TypeName {
  qualType: string;
  desugaredQualType?: string;
}

/** What we read of a node of `clang -Xclang -ast-dump=json`. An absent child is `{}`. */
export interface AstNode {
  id: string;
  kind?: string;
  name?: string;
  range?: { begin: Location; end: Location };
  type?: TypeName;
  argType?: TypeName;
  inner?: AstNode[];
  array_filler?: AstNode[];
  referencedDecl?: AstNode;
  opcode?: string;
  isPostfix?: boolean;
  value?: string | number;
  storageClass?: string;
  tls?: string;
  init?: string;
  isUsed?: boolean;
}

export const childrenOf = (node: AstNode): AstNode[] => node.array_filler ?? node.inner ?? [];
export const descendants = (node: AstNode): AstNode[] => [
  node,
  ...childrenOf(node).flatMap(descendants),
];
export const bodyOf = (node: AstNode): AstNode | undefined =>
  node.inner?.find(({ kind }) => kind === 'CompoundStmt');
export const parametersOf = (node: AstNode): AstNode[] =>
  childrenOf(node).filter(({ kind }) => kind === 'ParmVarDecl');
