import { bodyOf, childrenOf, descendants, isLoop, unwrapped, type AstNode } from '../c/clang-ast';
import type { Unit } from '../c/unit';
import { ASSUMED_TRIPS, operatorCost } from './code';

const ONE_INSTRUCTION = /^(__builtin_)?(l{0,2}abs|(fabs|fmin|fmax|fma|copysign)f?)$/;
const MATHEMATICS =
  /^(__builtin_)?(a?(sin|cos|tan)h?|atan2|exp2?|expm1|log(2|10|1p)?|pow|sqrt|cbrt|hypot|erfc?|tgamma|floor|ceil|trunc|l{0,2}round|l{0,2}rint|nearbyint|fmod|remainder|fdim|ldexp|scalbn)f?$|^__builtin_(popcount|clz|ctz|parity|ffs|bswap\d+|inf|nan|huge_val|isnan|isinf)(l{0,2}|f)$/;
const LIBRARY_CALL_COST = 40;

export interface Effects {
  /** Why the function is not pure, if it is not. */
  impurity?: string;
  /** The variables at file scope that it reads. */
  reads: AstNode[];
  cost: number;
}

const isStore = ({ kind, opcode }: AstNode): boolean =>
  kind === 'CompoundAssignOperator' || ['=', '++', '--'].includes(opcode ?? '');

function isOwnStorage(unit: Unit, target: AstNode): boolean {
  const node = unwrapped(target);
  if (node.kind === 'DeclRefExpr') return !unit.globalOf(node);
  if (node.kind !== 'ArraySubscriptExpr') return false;
  const array = unwrapped(node.inner![0]);
  return Boolean(unit.types.parse(array.type!)?.dimensions[0]) && isOwnStorage(unit, array);
}

function roughCost(node: AstNode): number {
  const own = node.opcode ? operatorCost(node.opcode.replace('=', ''), node.type!.qualType) : 0;
  const once = childrenOf(node).reduce((sum, child) => sum + roughCost(child), own);
  return isLoop(node) ? ASSUMED_TRIPS * once : once;
}

/** A pure function changes nothing but its own automatic variables. */
export function effectsOf(unit: Unit, name: string, visited: Set<string> = new Set()): Effects {
  const effects: Effects = { reads: [], cost: 0 };
  const definition = unit.functions.get(name);
  if (visited.has(name)) return effects;
  if (!definition) {
    if (ONE_INSTRUCTION.test(name)) return { ...effects, cost: 2 };
    if (MATHEMATICS.test(name)) return { ...effects, cost: LIBRARY_CALL_COST };
    return {
      ...effects,
      impurity: `${name} is neither defined in this file nor a function of <math.h>`,
    };
  }
  visited.add(name);
  effects.cost = roughCost(definition);
  const impure = (what: string): Effects => ({ ...effects, impurity: `${name} ${what}` });
  for (const node of descendants(bodyOf(definition)!)) {
    const global = unit.globalOf(node);
    if (isStore(node) && !isOwnStorage(unit, node.inner![0]))
      return impure('writes to memory that is not its own');
    if (node.kind === 'GCCAsmStmt' || node.kind === 'AtomicExpr')
      return impure('has assembly or an atomic operation');
    if (node.kind === 'VarDecl' && node.storageClass === 'extern')
      return impure(`declares ${node.name} extern`);
    if (
      node.kind === 'VarDecl' &&
      node.storageClass === 'static' &&
      !unit.types.parse(node.type!)?.isConstant
    )
      return impure(`keeps state in ${node.name}`);
    if (/\bvolatile\b/.test(node.type?.qualType ?? '')) return impure('uses volatile memory');
    if (global) effects.reads.push(global);
    if (node.kind !== 'CallExpr') continue;
    const callee = unwrapped(node.inner![0]).referencedDecl;
    if (callee?.kind !== 'FunctionDecl') return impure('calls through a pointer');
    const inner = effectsOf(unit, callee.name!, visited);
    if (inner.impurity) return inner;
    effects.reads.push(...inner.reads);
    effects.cost += inner.cost;
  }
  return effects;
}
