import { Random } from '@core/machine/engine/random';

const EDGES = [0, 1, -1, 2, -2, 31, 32, 0x7fffffff, 0x80000000, 0x80000001, 0xffff, 0x10000];
const POOL = ['zero', 'a0', 'a1', 'a2', 'a3', 'a4'];

/**
 * A `main` of random RV32IM instructions on so few registers that most depend on their neighbours.
 * Between runs of them it logs the registers and the counters at t1. t0 points at scratch data.
 */
export function hazardStream(seed, runs) {
  const random = new Random(seed, 'hazards');
  const any = (choices) => choices[random.below(choices.length)];
  const oneOf = (names) => any(names.split(' '));
  const r = () => any(POOL);
  const immediate = () => any([0, -1, 1, random.below(4096) - 2048]);
  const access = (names, base = 't0') => {
    const name = oneOf(names);
    return `${name} ${r()}, ${{ b: 1, h: 2, w: 4 }[name[1]] * (random.below(8) - 4)}(${base})`;
  };
  const straight = [
    () => `li ${r()}, ${any(EDGES)}`,
    () => `li ${r()}, ${random.below(2 ** 32)}`,
    () => `${oneOf('lui auipc')} ${r()}, ${random.below(2 ** 20)}`,
    () => `${oneOf('add sub sll slt sltu xor srl sra or and')} ${r()}, ${r()}, ${r()}`,
    () => `${oneOf('add sub xor')} ${r()}, ${r()}, ${r()}`,
    () => `${oneOf('mul mulh mulhsu mulhu')} ${r()}, ${r()}, ${r()}`,
    () => `${oneOf('div divu rem remu')} ${r()}, ${r()}, ${r()}`,
    // slti to zero would be a marker.
    () => `${oneOf('addi slti sltiu xori ori andi')} ${any(POOL.slice(1))}, ${r()}, ${immediate()}`,
    () => `${oneOf('slli srli srai')} ${r()}, ${r()}, ${random.below(32)}`,
    () => access('lb lh lw lbu lhu'),
    () => access('lb lh lw lbu lhu'),
    () => access('sb sh sw'),
    () => `sw t0, 32(t0); lw t2, 32(t0); ${access('lb lhu lw sb sw', 't2')}`,
    () => any(['fence', `rdcycle ${r()}`, `rdinstret ${r()}`, `rdcycleh ${r()}`]),
    () => `.insn r 0x2b, ${any([1, 3, 4])}, 0, ${any(['zero', 't2'])}, ${r()}, zero`,
  ];
  const some = (most) =>
    Array.from({ length: random.below(most + 1) }, () => any(straight)()).join('; ');
  const control = [
    () => `${oneOf('beq bne blt bge bltu bgeu')} ${r()}, ${r()}, 1f; ${some(2)}; 1:`,
    () => `${oneOf('beq bne blt bgeu')} ${r()}, ${r()}, 1f; jal ${r()}, 2f; 1: ${some(1)}; 2:`,
    () => `jal ${r()}, 1f; ${any(['ecall', 'ebreak', some(2)])}; 1:`,
    () => `la t2, 1f; jalr ${r()}, ${random.below(2)}(t2); ebreak; 1:`,
    () => `la t2, 1f; sw t2, 32(t0); lw t2, 32(t0); jr t2; j 1f; 1:`,
    () => `li t3, 3; 1: ${some(2)}; addi t3, t3, -1; bnez t3, 1b`,
  ];
  const log = [
    'rdcycle t4',
    ...[...POOL.slice(1), 't4'].map((name, at) => `sw ${name}, ${4 * at}(t1)`),
    'addi t1, t1, 24',
  ];
  const run = () => [
    ...Array.from({ length: 6 }, () => any(random.below(4) ? straight : control)()),
    ...log,
  ];
  return [
    `.bss; .balign 4; .space 16; scratch: .space 48; log: .space ${24 * runs}`,
    '.text; .globl main; main: la t0, scratch; la t1, log',
    ...Array.from({ length: runs }, run).flat(),
    'ret\n',
  ].join('\n');
}
