export interface ElfSymbol {
  name: string;
  address: number;
  /** 0 for a plain label, which reaches to the next symbol. */
  size: number;
  isCode: boolean;
}

/** Of several names for one place, the one that a programmer would have written comes last. */
const privacy = ({ name }: ElfSymbol): number => /^_*/.exec(name)![0].length;
const LABEL_REACH = 4096;

export class SymbolTable {
  readonly all: readonly ElfSymbol[];

  constructor(symbols: readonly ElfSymbol[]) {
    this.all = [...symbols].sort(
      (a, b) =>
        a.address - b.address || Math.sign(a.size) - Math.sign(b.size) || privacy(b) - privacy(a),
    );
  }

  at(address: number): ElfSymbol | undefined {
    const before = this.all.filter((symbol) => symbol.address <= address);
    const sized = before.findLast((symbol) => address < symbol.address + symbol.size);
    const label = before.at(-1);
    return (
      sized ?? (label?.size === 0 && address - label.address < LABEL_REACH ? label : undefined)
    );
  }

  /** `name` or `name+0x10`. */
  describe(address: number): string | undefined {
    const symbol = this.at(address);
    if (!symbol) return undefined;
    const offset = address - symbol.address;
    return offset === 0 ? symbol.name : `${symbol.name}+0x${offset.toString(16)}`;
  }
}
