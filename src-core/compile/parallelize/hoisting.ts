import { assign, referTo } from '../c/tree';
import { isFloating } from '../c/types';
import {
  expressionCost,
  readsOf,
  type Assignment,
  type Expression,
  type Statement,
  type Variable,
} from './code';
import type { Scope } from './expressions';

const WORTHWHILE_COST = 8;

/** clang fuses such a product with the sum around it, so moving it would change the rounding. */
function mayBeFused(expression: Expression): boolean {
  if (expression.kind !== 'operation' || !isFloating(expression.type)) return false;
  return expression.operands.length === 1
    ? mayBeFused(expression.operands[0])
    : expression.operator === '*';
}

/**
 * Splits the statements from `place` on, so that the dear parts that read none of `unready` are
 * computed before them, while an iteration would otherwise wait.
 */
export function hoistIndependentWork(
  body: readonly Statement[],
  place: number,
  unready: ReadonlySet<Variable>,
  scope: Scope,
): Statement[] {
  const hoisted: Assignment[] = [];
  function reduce(expression: Expression, line: number): Expression {
    if (
      expression.kind === 'constant' ||
      expression.kind === 'reference' ||
      expressionCost(expression) < WORTHWHILE_COST
    )
      return expression;
    const isReady = readsOf(expression).every(({ variable }) =>
      [variable, ...variable.aliases].every((each) => !unready.has(each)),
    );
    if (isReady && !mayBeFused(expression)) {
      const part = referTo(scope.temporary('part', expression.type));
      hoisted.push(assign(part, expression, line));
      return part;
    }
    const isConditional =
      expression.kind === 'operation' && ['?:', '&&', '||'].includes(expression.operator);
    return {
      ...expression,
      operands: expression.operands.map((operand, at) =>
        isConditional && at > 0 ? operand : reduce(operand, line),
      ),
    };
  }
  const rest = body
    .slice(place)
    .map((each) =>
      each.kind === 'assignment' ? { ...each, value: reduce(each.value, each.line) } : each,
    );
  return [...body.slice(0, place), ...hoisted, ...rest];
}
