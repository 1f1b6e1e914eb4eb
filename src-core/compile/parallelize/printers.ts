import { Printer } from '../c/print';
import type { Assignment, Expression, Variable } from './code';

/** Notes use the source's names. */
export class NotePrinter extends Printer<Variable> {
  protected override nameOf({ label }: Variable): string {
    return label;
  }
}

/** Prints one thread's share, which has no branch in which the thread has nothing to do. */
export class SharePrinter extends Printer<Variable, Assignment> {
  constructor(private readonly assignment: (statement: Assignment) => string[]) {
    super();
  }

  override choice(condition: Expression, then: string[], otherwise: string[]): string[] {
    return then.length + otherwise.length === 0 ? [] : super.choice(condition, then, otherwise);
  }

  protected override simple(statement: Assignment): string[] {
    return this.assignment(statement);
  }
}
