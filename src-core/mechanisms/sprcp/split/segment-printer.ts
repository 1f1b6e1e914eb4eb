import { Printer } from '../../../compile/c/print';
import type { Expression, Reference, Simple, Variable } from '../../../compile/c/tree';
import { bare, isAssignment, isElement } from '../../../compile/c/walk';
import type { Segment } from './accesses';

/** Prints a kernel's statements with a variable in place of each element. */
export class SegmentPrinter extends Printer {
  constructor(
    private readonly uses: Segment['uses'],
    private readonly omitted: ReadonlySet<Variable>,
  ) {
    super();
  }

  override expression(expression: Expression): string {
    const [text, guard] = [super.expression(expression), this.guardSetBy(expression)];
    return guard ? `(${guard} = 1, ${text})` : text;
  }

  protected override simple(statement: Simple): string[] {
    if (statement.kind === 'declare' && this.omitted.has(statement.variable)) return [];
    const guard = statement.kind === 'evaluate' && this.guardSetBy(statement.value);
    if (!guard) return super.simple(statement);
    return [`${super.expression(statement.value)}, ${guard} = 1;`];
  }

  protected override reference(reference: Reference): string {
    return isElement(reference) ? this.uses.get(reference)!.name : super.reference(reference);
  }

  /** For a store that may not happen, the variable that says that it did. */
  private guardSetBy(expression: Expression): string | undefined {
    if (expression.kind !== 'operation' || !isAssignment(expression.operator)) return undefined;
    const target = bare(expression.operands[0]);
    return isElement(target) ? this.uses.get(target)!.guard : undefined;
  }
}
