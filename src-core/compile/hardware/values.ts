import { KIB } from '../../common/sizes';
import { FIRST_ADDRESS, type HardwareFunction, type Slot } from './design';
import { doubleOf, fromFloat, toFloat } from './floats';
import {
  alignUp,
  splitList,
  splitType,
  withoutHints,
  type LlvmModule,
  type LlvmType,
} from './llvm-text';

const MEMORY_LIMIT = 64 * KIB;

/** Numbers a function's values, and lays out its private memory. */
export class Values {
  readonly names: string[] = [];
  readonly constants: HardwareFunction['constants'] = [];
  readonly memory: number[] = new Array<number>(FIRST_ADDRESS).fill(0);
  private readonly slots: Map<string, Slot> = new Map();
  private readonly addresses: Map<string, number> = new Map();

  constructor(
    private readonly module: LlvmModule,
    private readonly refuse: (reason: string) => never,
  ) {}

  bitsOf(type: string): number {
    if (type === 'float' || type === 'ptr') return 32;
    if (/^i\d+$/.test(type)) return Number(type.slice(1));
    if (type === 'double' || type === 'fp128')
      this.refuse(
        'the floating-point units are single precision. Use float, and write 0.5 as 0.5f',
      );
    return this.refuse(`hardware works on integers, floats and pointers, and this is ${type}`);
  }

  /** The slot of `i32 %x` or of `float 1.0`. */
  of(typed: string): Slot {
    const [type, text] = splitType(typed);
    const bits = this.bitsOf(type);
    const pattern = this.patternOf(typed);
    if (pattern === undefined) return this.named(text);
    const shown =
      type === 'float'
        ? Number(toFloat(Number(pattern)).toPrecision(7))
        : BigInt.asIntN(Math.max(bits, 2), pattern);
    return this.constant(pattern, bits, String(shown));
  }

  named(name: string): Slot {
    return this.slotOf(name, name.replace(/^%(\d)/, '%t$1').slice(1));
  }

  fresh(): Slot {
    return this.names.push(`w${this.names.length}`) - 1;
  }

  constant(pattern: bigint | number, bits: number = 32, shown: string = String(pattern)): Slot {
    const digits = String(BigInt.asUintN(bits, BigInt(pattern)));
    const key = `${bits} ${digits} ${shown}`;
    if (!this.slots.has(key)) this.constants.push([this.slotOf(key, shown), bits, digits]);
    return this.slotOf(key, shown);
  }

  /** Gives an `alloca` its place, and so makes its name a constant. */
  allocate(name: string, size: number): number {
    const address = alignUp(this.memory.length, 8);
    if (address + size > MEMORY_LIMIT)
      this.refuse(`local arrays and tables may take ${MEMORY_LIMIT / KIB} KiB in one function`);
    while (this.memory.length < address + size) this.memory.push(0);
    this.addresses.set(name, address);
    return address;
  }

  /** The bits of a constant. Nothing, for a value that is computed. */
  patternOf(typed: string): bigint | undefined {
    const [type, text] = splitType(typed);
    if (text.startsWith('@') && !this.addresses.has(text)) this.placeGlobal(text);
    if (this.addresses.has(text)) return BigInt(this.addresses.get(text)!);
    if (text.startsWith('%')) return undefined;
    if (/^(false|null|undef|poison|zeroinitializer)$/.test(text)) return 0n;
    if (text === 'true') return 1n;
    if (type === 'float')
      return BigInt(fromFloat(text.startsWith('0x') ? doubleOf(BigInt(text)) : Number(text)));
    if (/^-?\d+$/.test(text)) return BigInt.asUintN(this.bitsOf(type), BigInt(text));
    const element = /^getelementptr \((.*)\)$/.exec(text);
    if (!element) this.refuse('hardware has no way to memory through a fixed address');
    const [source, base, ...indices] = splitList(element[1]);
    return this.patternOf(base)! + BigInt(this.offsetOf(source, indices).fixed);
  }

  /** The bytes that the indices of a `getelementptr` add: a constant, and multiples of values. */
  offsetOf(source: string, indices: string[]): { fixed: number; scaled: [string, number][] } {
    const offset = { fixed: 0, scaled: [] as [string, number][] };
    let type: LlvmType = { kind: 'array', element: this.module.typeOf(source), size: 0, align: 1 };
    for (const index of indices) {
      const pattern = this.patternOf(index);
      const number = Number(BigInt.asIntN(32, pattern ?? 0n));
      if (type.kind === 'struct') {
        offset.fixed += type.offsets[number];
        type = type.fields[number];
      } else if (type.kind === 'array') {
        type = type.element;
        if (pattern === undefined) offset.scaled.push([index, type.size]);
        else offset.fixed += number * type.size;
      }
    }
    return offset;
  }

  private slotOf(key: string, shown: string): Slot {
    if (!this.slots.has(key)) this.slots.set(key, this.names.push(shown) - 1);
    return this.slots.get(key)!;
  }

  private placeGlobal(name: string): void {
    const definition = this.module.globals.get(name);
    if (definition === undefined) this.refuse('hardware cannot take the address of a function');
    const [, linkage, body] = /^((?:\w+ )*?)constant (.*)$/.exec(definition) ?? [];
    if (body === undefined || linkage.includes('external'))
      this.refuse(
        `${name.slice(1)} is a variable in memory, which hardware cannot reach. Make it const or local, or pass it through registers`,
      );
    const typed = withoutHints(splitList(body)[0]);
    this.fill(this.allocate(name, this.module.typeOf(splitType(typed)[0]).size), typed);
  }

  private fill(address: number, typed: string): void {
    const [typeText, text] = splitType(typed);
    const type = this.module.typeOf(typeText);
    if (/^(zeroinitializer|undef|poison)$/.test(text)) return;
    if (type.kind === 'scalar') {
      this.bitsOf(typeText);
      const pattern = this.patternOf(typed)!;
      for (let byte = 0; byte < type.size; byte++)
        this.memory[address + byte] = Number((pattern >> BigInt(8 * byte)) & 255n);
    } else if (text.startsWith('c"')) {
      [...text.slice(2, -1).matchAll(/\\([0-9A-F]{2})|\\?(.)/g)].forEach(([, code, letter], at) => {
        this.memory[address + at] = code ? parseInt(code, 16) : letter.charCodeAt(0);
      });
    } else {
      splitList(text.replace(/^<?[[{]|[\]}]>?$/g, '')).forEach((item, at) =>
        this.fill(
          address + (type.kind === 'array' ? at * type.element.size : type.offsets[at]),
          item,
        ),
      );
    }
  }
}
