import { InputError } from '../../../common/errors';
import type { Names } from '../../../compile/c/names';
import type { Variable } from '../../../compile/c/tree';
import { CONDITION_LR } from '../isa';
import { compute, numberTerm, type Term } from './index-terms';

/** LSU assembly as it is being written, with its registers. */
export class LsuListing {
  readonly lines: string[] = [];
  /** Named registers are handed out upwards, and scratch registers downwards. */
  private scratch: number = CONDITION_LR;

  constructor(
    private readonly names: Names,
    private named: number,
  ) {}

  emit(mnemonic: string, ...operands: (string | number)[]): void {
    this.lines.push(`        ${mnemonic.padEnd(5)} ${operands.join(', ')}`.trimEnd());
  }

  /** Adds a sync field to the last instruction. */
  synchronize(field: string): void {
    this.lines.push(`${this.lines.pop()}, ${field}`);
  }

  label(wish: string): { name: string; place: () => void } {
    const name = this.names.fresh(wish);
    return { name, place: () => void this.lines.push(`${name}:`) };
  }

  /** Gives a register a name that is unique already. */
  bind(name: string): string {
    this.lines.push(`.name ${name}, lr${this.named++}`);
    this.checkRoom();
    return name;
  }

  register(wish: string): string {
    return this.bind(this.names.fresh(wish));
  }

  /** Frees the registers that `write` takes. */
  scoped(write: () => void): void {
    const { named, scratch } = this;
    write();
    Object.assign(this, { named, scratch });
  }

  temporary(): string {
    this.scratch--;
    this.checkRoom();
    return `lr${this.scratch}`;
  }

  assign(target: string, term: Term): void {
    this.scoped(() => {
      const value = this.evaluate(term, target);
      if (value !== target) this.emit('mov', target, value);
    });
  }

  /** Returns the register that holds the address of an element. */
  address(array: Variable, index: Term, target?: string): string {
    const base: Term = { kind: 'register', variable: array };
    const term = compute('add', base, compute('sll', index, numberTerm(2)));
    if (target) this.assign(target, term);
    return target ?? this.evaluate(term);
  }

  /** Returns a register or a number. */
  private evaluate(term: Term, target?: string): string {
    if (term.kind === 'number') return String(term.value);
    if (term.kind === 'register') return term.variable.name;
    const { scratch } = this;
    const operands =
      term.kind === 'load'
        ? [`(${this.address(term.array, term.index)})`]
        : [this.inRegister(term.left), this.evaluate(term.right)];
    this.scratch = scratch;
    const result = target ?? this.temporary();
    this.emit(term.kind === 'load' ? 'lw' : term.mnemonic, result, ...operands);
    return result;
  }

  private inRegister(term: Term): string {
    if (term.kind !== 'number') return this.evaluate(term);
    if (term.value === 0) return 'lr0';
    const register = this.temporary();
    this.emit('mov', register, term.value);
    return register;
  }

  private checkRoom(): void {
    if (this.named > this.scratch)
      throw new InputError(
        'The kernel has too many parameters and arrays for the LSU’s registers.',
      );
  }
}
