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

export const isLoop = ({ kind }: AstNode): boolean => /^(For|While|Do)Stmt$/.test(kind ?? '');
export const isDereference = ({ kind, opcode }: AstNode): boolean =>
  kind === 'UnaryOperator' && opcode === '*';
export const isIndexing = (node: AstNode): boolean =>
  node.kind === 'ArraySubscriptExpr' || isDereference(node);

/** For what comes from a macro, the place where the macro is used. */
export const locationOf = (node: AstNode, side: 'begin' | 'end' = 'begin'): Location | undefined =>
  node.range?.[side].expansionLoc ?? node.range?.[side];

/** Looks through brackets and implicit conversions. */
export function unwrapped(node: AstNode): AstNode {
  return node.kind === 'ImplicitCastExpr' || node.kind === 'ParenExpr'
    ? unwrapped(node.inner![0])
    : node;
}

/** Takes `a[y][x]` or `*a` apart: `a`, and each `[]` or `*` from the outermost inwards. */
export function indexingOf(node: AstNode): { base: AstNode; steps: AstNode[] } {
  const steps: AstNode[] = [];
  let base = node;
  for (; isIndexing(base); base = unwrapped(base.inner![0])) steps.push(base);
  return { base, steps };
}

export interface LoopParts {
  start?: AstNode;
  test?: AstNode;
  step?: AstNode;
  inside: AstNode;
}

export function loopPartsOf({ kind, inner }: AstNode): LoopParts {
  const parts = inner!.map((part) => (part.kind ? part : undefined));
  if (kind === 'WhileStmt') return { test: parts[0], inside: parts[1]! };
  if (kind === 'DoStmt') return { test: parts[1], inside: parts[0]! };
  return { start: parts[0], test: parts[2], step: parts[3], inside: parts[4]! };
}
