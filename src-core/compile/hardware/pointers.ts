import { splitList, splitType, type LlvmFunction } from './llvm-text';

/** Where a pointer may lead, as bits. */
export enum Origin {
  Local = 1,
  Shared = 2,
  Either = 3,
}

/**
 * Follows each pointer back to a parameter, which leads to the program's memory, or to a local
 * array or a table. Returns the origin of a typed operand.
 */
export function pointerOrigins({ parameters, blocks }: LlvmFunction): (typed: string) => number {
  const origins = new Map<string, number>(
    parameters.map((typed) => [splitType(typed)[1], Origin.Shared]),
  );
  const originOf = (value: string): number =>
    value.includes('@') ? Origin.Local : (origins.get(value) ?? 0);
  const ofTyped = (typed: string): number => originOf(splitType(typed)[1]);
  /** Of the pointers that the function keeps in its own memory. */
  let kept = 0;

  const derive = (opcode: string, rest: string): number => {
    const items = splitList(rest);
    if (opcode === 'alloca') return Origin.Local;
    if (opcode === 'getelementptr') return ofTyped(items[1]);
    if (opcode === 'freeze') return ofTyped(items[0]);
    if (opcode === 'select') return ofTyped(items[1]) | ofTyped(items[2]);
    if (opcode === 'phi' && rest.startsWith('ptr '))
      return splitList(splitType(rest)[1])
        .map((pair) => originOf(splitList(pair.slice(1, -1))[0]))
        .reduce((a, b) => a | b);
    if (opcode !== 'load' || items[0] !== 'ptr') return 0;
    const holder = ofTyped(items[1]);
    return holder & Origin.Local ? (holder & Origin.Shared) | kept : holder;
  };

  const instructions = blocks.flatMap((block) => block.instructions.map(({ text }) => text));
  // A structure that is copied in may bring pointers with it.
  const copied = (text: string): number =>
    ofTyped(splitList(/@llvm\.memcpy\S*?\((.*)\)$/.exec(text)?.[1] ?? '')[1] ?? '');
  for (let before = -1, total = 0; total !== before;) {
    before = total;
    for (const text of instructions) {
      const [, name, opcode, rest] = /^(?:(%\S+) = )?(\w+) ?(.*)$/.exec(text)!;
      const [value, address] = opcode === 'store' ? splitList(rest) : [];
      if (value?.startsWith('ptr ') && ofTyped(address) & Origin.Local) kept |= ofTyped(value);
      kept |= copied(text);
      if (name) origins.set(name, derive(opcode, rest));
    }
    total = [...origins.values()].reduce((sum, each) => sum + each, kept);
  }
  return ofTyped;
}
