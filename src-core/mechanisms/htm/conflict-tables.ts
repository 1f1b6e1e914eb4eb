import { hex } from '../../common/errors';
import type { Table } from '../../machine/engine/metrics';
import type { SymbolTable } from '../../machine/os/symbols';

const MOST_ROWS = 32;
const NO_SYMBOL = '(heap or stack)';

/** Counts in a few columns, by key. */
class Tally<Key> extends Map<Key, number[]> {
  constructor(private readonly columns: number) {
    super();
  }

  count(key: Key, column: number, by: number = 1): void {
    if (!this.has(key)) this.set(key, new Array<number>(this.columns).fill(0));
    this.get(key)![column] += by;
  }

  largest(): [Key, number[]][] {
    const total = (counts: number[]): number => counts.reduce((sum, each) => sum + each);
    return [...this].sort(([, a], [, b]) => total(b) - total(a)).slice(0, MOST_ROWS);
  }
}

export enum Role {
  Holder = 0,
  Requester = 1,
  Victim = 2,
}

/** Where the conflicts of all cores were, in the program's own names. */
export class ConflictTables {
  private readonly byInstruction: Tally<number> = new Tally(3);
  private readonly byAddress: Tally<number> = new Tally(2);

  countInstruction(pc: number | undefined, role: Role): void {
    if (pc !== undefined) this.byInstruction.count(pc >>> 0, role);
  }

  countAddress(address: number, isFalse: boolean): void {
    this.byAddress.count(address >>> 0, +isFalse);
  }

  clear(): void {
    this.byInstruction.clear();
    this.byAddress.clear();
  }

  read(symbols: SymbolTable): Table[] {
    const byVariable = new Tally<string>(2);
    for (const [address, counts] of this.byAddress) {
      const name = symbols.at(address)?.name ?? NO_SYMBOL;
      counts.forEach((count, column) => byVariable.count(name, column, count));
    }
    return [
      {
        title: 'Conflicts by instruction',
        columns: ['Instruction', 'Address', 'Held the line', 'Was refused', 'Was rolled back'],
        rows: this.byInstruction
          .largest()
          .map(([pc, counts]) => [symbols.describe(pc) ?? null, hex(pc), ...counts]),
      },
      {
        title: 'Conflicts by variable',
        columns: ['Variable', 'True conflicts', 'False conflicts'],
        rows: byVariable.largest().map(([name, counts]) => [name, ...counts]),
      },
    ].filter(({ rows }) => rows.length > 0);
  }
}
