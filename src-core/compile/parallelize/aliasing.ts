import { descendants, parametersOf, unwrapped, type AstNode } from '../c/clang-ast';
import { elementCount, SIZES } from '../c/types';
import type { Unit } from '../c/unit';
import type { Variable } from './code';
import type { Scope } from './expressions';

/** An object that a call passes whole, by its name. */
interface Passed {
  key: string;
  elements: number;
}

function passedObject(
  unit: Unit,
  argument: AstNode | undefined,
  parameter: Variable,
): Passed | undefined {
  if (!argument) return undefined;
  const given = unwrapped(argument);
  const isAddress = given.kind === 'UnaryOperator' && given.opcode === '&';
  const node = isAddress ? unwrapped(given.inner![0]) : given;
  const type = node.kind === 'DeclRefExpr' ? unit.types.parse(node.type!) : undefined;
  if (
    type?.element !== parameter.element ||
    (isAddress ? type.dimensions.length > 0 : !type.dimensions[0])
  )
    return undefined;
  const { id, name } = node.referencedDecl!;
  return { key: unit.globalOf(node) ? `::${name}` : id, elements: elementCount(type) };
}

/** The arguments of every call, or nothing if there may be calls that cannot be seen. */
function knownCalls(
  unit: Unit,
  definition: AstNode,
  isWholeProgram: boolean,
): AstNode[][] | undefined {
  if (definition.storageClass !== 'static' && !(isWholeProgram && unit.functions.has('main')))
    return undefined;
  const nodes = unit.declarations.flatMap(descendants);
  const names = ({ referencedDecl }: AstNode): boolean =>
    referencedDecl?.kind === 'FunctionDecl' && referencedDecl.name === definition.name;
  const calls = nodes.filter(
    (node) => node.kind === 'CallExpr' && names(unwrapped(node.inner![0])),
  );
  const onlyCalled = calls.length > 0 && calls.length === nodes.filter(names).length;
  return onlyCalled ? calls.map((call) => call.inner!.slice(1)) : undefined;
}

function typesMayOverlap(one: string, other: string): boolean {
  const plain = (type: string): string => type.replace(/^(un)?signed /, '');
  return SIZES[one] === 1 || SIZES[other] === 1 || plain(one) === plain(other);
}

/**
 * Finds what each array parameter may overlap, and its length, from `restrict` and from the calls.
 * Then settles which global scalars the threads may hold copies of.
 */
export function resolveAliases(
  scope: Scope,
  definition: AstNode,
  written: ReadonlySet<Variable>,
  isWholeProgram: boolean,
): void {
  const calls = knownCalls(scope.unit, definition, isWholeProgram);
  const globals = [...scope.variables.values()].filter(({ origin }) => origin === 'global');
  const objects = new Map<Variable, (Passed | undefined)[]>();
  for (const global of globals)
    objects.set(
      global,
      (calls ?? [[]]).map(() => ({ key: `::${global.label}`, elements: 0 })),
    );
  for (const [position, node] of parametersOf(definition).entries()) {
    const pointer = scope.variables.get(node.id);
    const hidden = globals.find(({ label }) => label === node.name);
    if (hidden) hidden.immovable = `a parameter hides the global ${hidden.label}`;
    if (!pointer?.inMemory) continue;
    const passed = calls?.map((call) => passedObject(scope.unit, call[position], pointer)) ?? [
      undefined,
    ];
    const rows = passed.map(
      (object) =>
        (object?.elements ?? 0) /
        elementCount({ ...pointer, dimensions: pointer.dimensions.slice(1) }),
    );
    if (rows.every((count) => count === rows[0] && Number.isInteger(count)))
      pointer.dimensions[0] = rows[0];
    if (pointer.dimensions[0] === 0)
      pointer.immovable = `the calls do not show one length for ${pointer.label}`;
    for (const [other, theirs] of objects) {
      if (
        pointer.isRestricted ||
        other.isRestricted ||
        !(written.has(pointer) || written.has(other))
      )
        continue;
      if (
        (other.origin === 'global' && other.isConstant) ||
        !typesMayOverlap(pointer.element, other.element)
      )
        continue;
      if (passed.every((object, call) => object && theirs[call] && object.key !== theirs[call].key))
        continue;
      for (const [one, alias] of [
        [pointer, other],
        [other, pointer],
      ]) {
        one.aliases.add(alias);
        one.inMemory = true;
        one.immovable = `${one.label} and ${alias.label} may be the same memory`;
      }
    }
    objects.set(pointer, passed);
  }
  for (const global of globals)
    if (!global.inMemory) global.name = scope.names.fresh(`own_${global.label}`);
}
