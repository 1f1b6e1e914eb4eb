import { lookUp } from '../../common/errors';
import { isPowerOfTwo } from '../../machine/engine/parameters';
import {
  LOCAL_MEMORY,
  NO_RESULT,
  SHARED_MEMORY,
  type Block,
  type Edge,
  type HardwareFunction,
  type Operation,
  type Slot,
  type Target,
} from './design';
import { splitList, splitType, type LlvmFunction, type LlvmModule } from './llvm-text';
import { isOperator } from './operators';
import { Origin, pointerOrigins } from './pointers';
import { Refusal, type Place } from './refusal';
import { Values } from './values';

const IGNORED_CALL = /^llvm\.(lifetime|assume|experimental\.noalias|dbg|stack(save|restore))/;
const RESIZING = ['zext', 'trunc', 'bitcast', 'ptrtoint', 'freeze'];
const LONGEST_COPY = 4096;
const MAX_OPERATIONS = 20_000;
const REFUSED: Readonly<Record<string, string>> = {
  inttoptr: 'hardware has no way to memory through an address made from an integer',
  atomicrmw: 'hardware has no atomic operations',
  cmpxchg: 'hardware has no atomic operations',
  fence: 'hardware has no atomic operations',
  indirectbr: 'a state machine cannot follow a computed goto',
  frem: 'there is no unit for a floating-point remainder',
};

/** Turns one LLVM function into blocks of operations. */
class Lowering {
  private readonly values: Values;
  private readonly originOf: (typed: string) => number;
  private place: Place;
  private operations: Operation[] = [];
  private emitted: number = 0;

  constructor(
    private readonly module: LlvmModule,
    private readonly source: LlvmFunction,
    private readonly target: Target,
  ) {
    this.place = source.place ?? { file: source.name, line: 1 };
    this.originOf = target.reachesMemory ? pointerOrigins(source) : () => Origin.Local;
    this.values = new Values(module, (reason) => this.refuse(reason));
  }

  lower(): HardwareFunction {
    const { source, values } = this;
    const parameters = source.parameters.map((typed) => values.of(typed));
    const blocks = source.blocks.map(({ label, instructions }): Block => {
      const block: Block = { name: label, operations: [], edges: [] };
      this.operations = block.operations;
      for (const { text, place } of instructions) {
        this.place = place ?? this.place;
        const [, result, opcode, rest] = /^(?:(%\S+) = )?(\w+) ?(.*)$/.exec(text)!;
        if (!this.lowerEnding(block, opcode, rest)) this.lowerInstruction(result, opcode, rest);
      }
      return block;
    });
    const { names, constants, memory } = values;
    const parameterBits = source.parameters.map((typed) => values.bitsOf(splitType(typed)[0]));
    return { name: source.name, parameters, parameterBits, names, constants, memory, blocks };
  }

  private refuse(reason: string): never {
    throw new Refusal(this.place, `${this.source.name} cannot become hardware: ${reason}`);
  }

  private emit(kind: string, inputs: Slot[], more: Partial<Operation> = {}): Slot {
    if (++this.emitted > MAX_OPERATIONS)
      this.refuse(`it has more than ${MAX_OPERATIONS} operations. Write a loop`);
    const result = more.result ?? this.values.fresh();
    this.operations.push({ kind, inputs, bits: 32, line: this.place.line, ...more, result });
    return result;
  }

  private lowerEnding(block: Block, opcode: string, rest: string): boolean {
    const labels = [...rest.matchAll(/label %([^\s,]+)/g)].map(([, label]) => label);
    const edge = (label: string, when?: string): Edge => this.edgeOf(block.name, label, when);
    if (opcode === 'ret') {
      if (rest !== 'void') block.returns = this.values.of(rest);
    } else if (opcode === 'br' && labels.length === 1) {
      block.edges = [edge(labels[0])];
    } else if (opcode === 'br' || opcode === 'switch') {
      block.selector = this.values.of(splitList(rest)[0]);
      const cases = [...rest.matchAll(/(i\d+ \S+), label %(\S+)/g)].slice(1);
      block.edges =
        opcode === 'br'
          ? [edge(labels[0], '1'), edge(labels[1])]
          : [
              ...cases.map(([, value, label]) => edge(label, String(this.values.patternOf(value)))),
              edge(labels[0]),
            ];
    } else {
      return opcode === 'unreachable';
    }
    return true;
  }

  /** The phis of the block ahead become register transfers on the way there. */
  private edgeOf(from: string, label: string, when: string | undefined): Edge {
    const to = this.source.blocks.findIndex((block) => block.label === label);
    const moves = this.source.blocks[to].instructions.flatMap(({ text }): Edge['moves'] => {
      const [, result, rest] = /^(%\S+) = phi (.*)$/.exec(text) ?? [];
      if (!result) return [];
      const [type, list] = splitType(rest);
      // A double is refused where it is computed, which has a line to show.
      if (type === 'double') return [];
      const [value] = splitList(list)
        .map((pair) => splitList(pair.slice(1, -1)))
        .find(([, block]) => block === `%${from}`)!;
      return [[this.values.named(result), this.values.of(`${type} ${value}`)]];
    });
    return { when, to, moves };
  }

  private lowerInstruction(name: string | undefined, opcode: string, rest: string): void {
    const { values } = this;
    const items = splitList(rest).filter((item) => !/^align \d+$/.test(item));
    if (opcode === 'phi') return;
    if (lookUp(REFUSED, opcode)) this.refuse(REFUSED[opcode]);
    if (rest.startsWith('atomic ')) this.refuse(REFUSED.atomicrmw);
    if (opcode === 'alloca') {
      if (items.length > 1) this.refuse('the size of a local array must be a constant');
      values.allocate(name!, this.module.typeOf(items[0]).size);
      return;
    }
    const result = name === undefined ? NO_RESULT : values.named(name);
    const [type] = splitType(items[0] ?? '');
    const cast = /^(.*) to (\S+)$/.exec(rest);
    if (opcode === 'call') {
      this.lowerCall(result, rest);
    } else if (opcode === 'getelementptr') {
      this.lowerAddress(result, items);
    } else if (opcode === 'load') {
      this.access('read', items[1], [values.of(items[1])], values.bitsOf(type), result);
    } else if (opcode === 'store') {
      this.access(
        'write',
        items[1],
        [values.of(items[1]), values.of(items[0])],
        values.bitsOf(type),
      );
    } else if (opcode === 'select') {
      const inputs = items.map((item) => values.of(item));
      this.emit(opcode, inputs, { result, bits: values.bitsOf(splitType(items[1])[0]) });
    } else if (opcode === 'icmp' || opcode === 'fcmp') {
      const [predicate, left] = splitType(items[0]);
      const kind = opcode === 'icmp' ? predicate : `fcmp.${predicate}`;
      const inputBits = values.bitsOf(splitType(left)[0]);
      this.emit(kind, this.alike([left, items[1]]), { result, bits: 1, inputBits });
    } else if (cast || opcode === 'freeze') {
      this.lowerCast(result, opcode, cast?.[1] ?? rest, cast?.[2] ?? type);
    } else if (isOperator(opcode)) {
      this.emit(opcode, this.alike(items), { result, bits: values.bitsOf(type) });
    } else {
      this.refuse(`there is no unit for the operation "${opcode}"`);
    }
  }

  /** Operands of which only the first is written with its type. */
  private alike([first, ...others]: string[]): Slot[] {
    const [type] = splitType(first);
    return [first, ...others.map((text) => `${type} ${text}`)].map((each) => this.values.of(each));
  }

  /** `pointer` is what the address among the inputs was made from. */
  private access(
    effect: 'read' | 'write',
    pointer: string,
    inputs: Slot[],
    bits: number,
    result?: Slot,
  ): Slot {
    const more = { result: effect === 'write' ? NO_RESULT : result, bits };
    const origin = this.originOf(pointer);
    if (origin === Origin.Either)
      this.refuse(
        'this pointer may lead to a local array or to the program’s memory, which have different ports',
      );
    return origin === Origin.Shared
      ? this.emit('sync', inputs, {
          ...more,
          space: SHARED_MEMORY.space,
          port: SHARED_MEMORY[effect],
        })
      : this.emit(effect, inputs, { ...more, space: LOCAL_MEMORY });
  }

  private lowerCast(result: Slot, opcode: string, typed: string, to: string): void {
    const { values } = this;
    const [inputBits, bits] = [values.bitsOf(splitType(typed)[0]), values.bitsOf(to)];
    let input = values.of(typed);
    if (opcode === 'sext' || RESIZING.includes(opcode)) {
      this.emit(opcode === 'sext' ? opcode : 'resize', [input], { result, bits, inputBits });
      return;
    }
    if (Math.max(bits, inputBits) > 32)
      this.refuse('there is no unit that converts between floats and 64-bit integers');
    if (opcode === 'sitofp' && inputBits < 32) input = this.emit('sext', [input], { inputBits });
    if (bits === 32) this.emit(opcode, [input], { result });
    else this.emit('resize', [this.emit(opcode, [input])], { result, bits, inputBits: 32 });
  }

  private lowerAddress(result: Slot, [source, base, ...indices]: string[]): void {
    const { values } = this;
    const { fixed, scaled } = values.offsetOf(source, indices);
    const terms = scaled.map(([index, size]) => {
      const inputBits = values.bitsOf(splitType(index)[0]);
      const slot = values.of(index);
      const word = inputBits === 32 ? slot : this.emit('sext', [slot], { inputBits });
      return isPowerOfTwo(size)
        ? this.emit('shl', [word, values.constant(Math.log2(size))])
        : this.emit('mul', [word, values.constant(size)]);
    });
    if (fixed !== 0 || terms.length === 0) terms.push(values.constant(fixed));
    terms.reduce(
      (sum, term, at) => this.emit('add', [sum, term], at === terms.length - 1 ? { result } : {}),
      values.of(base),
    );
  }

  private lowerCall(result: Slot, rest: string): void {
    const { values } = this;
    if (/^\S+ asm /.test(rest)) this.refuse('hardware cannot run assembly instructions');
    const [, type, callee, list] = /^(.*?) (?:\(.*?\) )?@([^\s(]+)\((.*)\)$/.exec(rest) ?? [];
    if (!callee) this.refuse('hardware cannot call through a pointer');
    if (IGNORED_CALL.test(callee)) return;
    const typed = splitList(list);
    const port = lookUp(this.target.ports, callee);
    const builtIn = /^llvm\.(.*?)(\.[ifp]\d+)*$/.exec(callee)?.[1].replace('fmuladd', 'fma') ?? '';
    if (port) {
      const inputs = typed.map((each) => values.of(each));
      this.emit(port.effect, inputs, { result, space: port.space, port: callee });
    } else if (builtIn === 'memset' || builtIn === 'memcpy') {
      this.lowerCopy(builtIn, typed);
    } else if (isOperator(builtIn)) {
      const inputs = typed.map((each) => values.of(each));
      const inputBits = values.bitsOf(splitType(typed[0])[0]);
      this.emit(builtIn, inputs, { result, bits: values.bitsOf(type), inputBits });
    } else if (this.module.functions.has(callee)) {
      this.refuse(
        `the call of ${callee} is recursive or cannot be inlined, and a state machine has no stack`,
      );
    } else {
      this.refuse(
        `it calls ${builtIn || callee}, for which there is neither a unit nor source here`,
      );
    }
  }

  /** Initializers of local arrays, and copies of structures, become single accesses. */
  private lowerCopy(kind: 'memset' | 'memcpy', [to, from, size]: string[]): void {
    const { values } = this;
    const length = Number(values.patternOf(size) ?? Infinity);
    if (length > LONGEST_COPY)
      this.refuse(`${kind} needs a constant length of at most ${LONGEST_COPY} bytes. Write a loop`);
    const step = length % 4 === 0 && (kind === 'memcpy' || values.patternOf(from) === 0n) ? 4 : 1;
    const at = (base: string, offset: number): Slot => {
      const fixed = values.patternOf(base);
      if (fixed !== undefined) return values.constant(Number(fixed) + offset);
      return this.emit('add', [values.of(base), values.constant(offset)]);
    };
    for (let offset = 0; offset < length; offset += step) {
      const value =
        kind === 'memset'
          ? values.of(from)
          : this.access('read', from, [at(from, offset)], 8 * step);
      this.access('write', to, [at(to, offset), value], 8 * step);
    }
  }
}

/** Throws a `Refusal` for C that has no hardware. Calls must have been inlined by clang. */
export function lowerFunction(
  module: LlvmModule,
  source: LlvmFunction,
  target: Target,
): HardwareFunction {
  return new Lowering(module, source, target).lower();
}
