import { Random } from '@core/machine/engine/random';

const INTEGERS = [
  0, 1, -1, 2, 31, 32, 0x7fffffff, 0x80000000, 0x80000001, 0xffff, 0x10000, 0x1000001, 0xfffffffe,
];
const MODES = ['rne', 'rtz', 'rdn', 'rup', 'rmm', 'dyn', 'dyn', 'dyn', 'rne', 'rne'];
const words = (text) => text.split(' ');

/** Prints what `stream` logged, a word a line. */
export const STREAM_MAIN = `#include <stdio.h>
unsigned trace[1 << 16];
unsigned *stream(unsigned *to);
int main(void) {
  for (unsigned *at = trace, *end = stream(trace); at < end; at++) printf("%08x\\n", *at);
}`;

/**
 * Random instructions, each followed by a store of its result. x31 points into the log, x30 is
 * scratch, and x29 and sp point at data. The assembler compresses whatever it can.
 */
export function randomStream(seed, length) {
  const random = new Random(seed, 'stream');
  const below = (bound) => random.below(bound);
  const pick = (choices) => choices[below(choices.length)];
  const between = (low, high, step = 1) => low + step * below((high - low) / step + 1);
  const word = () => below(2 ** 32);
  const x = () =>
    `x${pick([0, 1, between(5, 28), between(8, 15), between(8, 15), between(8, 15)])}`;
  const f = () => `f${pick([below(32), between(8, 15)])}`;
  const logX = (register) => `sw ${register}, 0(x31); addi x31, x31, 4`;
  const logF = (register) => `fsd ${register}, 0(x31); addi x31, x31, 8`;
  // The flags are cleared, left with inexact alone, or kept, since each has its own path.
  const flagReads = ['csrrw x30, fflags, x0', 'csrrwi x30, fflags, 1', 'frflags x30'];
  const logFlags = () => `${flagReads[below(5) >> 1]}; ${logX('x30')}`;

  function floatBits(exponentBits, fractionBits) {
    const top = 2 ** exponentBits - 1;
    const bias = top >> 1;
    const near = (centre) => Math.min(top, Math.max(0, centre + between(-2, 2)));
    const edges = [
      0,
      0,
      top,
      near(1),
      near(top - 1),
      below(top),
      near(bias >> 1),
      near(bias + 31),
      near(bias + (bias >> 1)),
    ];
    const exponent = below(3)
      ? pick([near(bias), near(bias), bias + between(-60, 60)])
      : pick(edges);
    const all = (1n << BigInt(fractionBits)) - 1n;
    const noise = ((BigInt(word()) << 32n) | BigInt(word())) & all;
    const fraction = pick([
      0n,
      0n,
      1n,
      all,
      all - 1n,
      noise,
      noise,
      noise,
      noise & ~(all >> 3n),
      1n << BigInt(below(fractionBits)),
    ]);
    return (BigInt((below(2) << exponentBits) | exponent) << BigInt(fractionBits)) | fraction;
  }

  function setFloat(register, format) {
    const box = below(40) ? 0xffffffffn : BigInt(word());
    const bits = format === 'd' ? floatBits(11, 52) : (box << 32n) | floatBits(8, 23);
    return `li x30, ${bits & 0xffffffffn}; sw x30, 0(x29); li x30, ${bits >> 32n}; sw x30, 4(x29); fld ${register}, 0(x29)`;
  }

  const integer = (make) => () => {
    const rd = x();
    return `${make(rd, below(2) ? rd : x())}; ${logX(rd)}`;
  };
  const float = (make) => () => {
    const format = pick(['s', 'd']);
    const sources = [f(), f(), f()];
    const loads = sources.filter(() => below(8)).map((register) => setFloat(register, format));
    return [...loads, make(format, ...sources), logFlags()].join('; ');
  };
  const toFloat = (name, operands) => {
    const rd = f();
    return `${name} ${rd}, ${operands}; ${logF(rd)}`;
  };
  const toInteger = (name, operands) => {
    const rd = x();
    return `${name} ${rd}, ${operands}; ${logX(rd)}`;
  };
  const place = (size) => {
    if (below(2)) return ['', `${between(-300, 300)}(x29)`];
    return below(2)
      ? ['', `${between(0, 60 * size, size)}(sp)`]
      : ['mv x9, x29;', `${between(0, 31 * size, size)}(x9)`];
  };
  const access = (names, register, log) => () => {
    const name = pick(words(names));
    const [prepare, address] = place({ b: 1, h: 2, w: 4, d: 8 }[name.replace(/^f?[ls]|u$/g, '')]);
    const used = register();
    const result = log ? log(used) : `lw x30, ${address}; ${logX('x30')}`;
    return `${prepare} ${name} ${used}, ${address}; ${result}`;
  };
  const gap = (most) => `.fill ${below(most)}, 2, 0x0001`;
  const fused = float((t, a, b, c) =>
    toFloat(`${pick(words('fmadd fmsub fnmadd fnmsub'))}.${t}`, `${a}, ${b}, ${c}, ${pick(MODES)}`),
  );
  const arithmetic = float((t, a, b) =>
    toFloat(`${pick(words('fadd fsub fmul fdiv'))}.${t}`, `${a}, ${b}, ${pick(MODES)}`),
  );

  const kinds = [
    integer((rd) => `li ${rd}, ${below(2) ? pick(INTEGERS) : word()}`),
    integer((rd) => `li ${rd}, ${below(2) ? pick(INTEGERS) : between(-32, 31)}`),
    integer(
      (rd, rs) => `${pick(words('add sub sll slt sltu xor srl sra or and'))} ${rd}, ${rs}, ${x()}`,
    ),
    integer(
      (rd, rs) => `${pick(words('mul mulh mulhsu mulhu div divu rem remu'))} ${rd}, ${rs}, ${x()}`,
    ),
    integer(
      (rd, rs) =>
        `${pick(words('addi sltiu xori ori andi slti'))} ${rd}, ${rs}, ${below(2) ? between(-32, 31) : between(-2048, 2047)}`,
    ),
    integer((rd, rs) => `${pick(words('slli srli srai'))} ${rd}, ${rs}, ${below(32)}`),
    integer(
      (rd) =>
        `${pick(['lui', 'auipc'])} ${rd}, ${pick([below(2 ** 20), between(1, 31), 0xfffff - below(32)])}`,
    ),
    integer((rd) => `addi ${rd}, sp, ${between(4, 1020, 4)}`),
    integer((rd) => `mv x30, sp; addi sp, sp, ${between(-512, 496, 16)}; mv ${rd}, sp; mv sp, x30`),
    integer(
      (rd) =>
        `${pick(words('beq bne blt bge bltu bgeu'))} ${x()}, ${pick(['x0', x()])}, 1f; ${gap(120)}; addi ${rd}, ${rd}, 1; 1:`,
    ),
    integer((rd) => `li x8, 3; 1: addi x8, x8, -1; ${gap(120)}; bnez x8, 1b; mv ${rd}, x8`),
    integer((rd) => `j 2f; 1: jal ${rd}, 3f; ${gap(1000)}; 2: jal ${pick(['x0', 'x1'])}, 1b; 3:`),
    integer((rd) => `la x30, 1f; jalr ${rd}, ${below(2)}(x30); ebreak; 1:`),
    access('lb lh lw lbu lhu', x, logX),
    access('flw fld', f, logF),
    access('sb sh sw', x),
    access('fsw fsd', f),
    integer(
      (rd) =>
        `amo${pick(words('add swap xor or and min max minu maxu'))}.w${pick(['', '.aq', '.aqrl'])} ${rd}, ${x()}, (x29)`,
    ),
    integer(
      (rd) =>
        `lr.w x30, (x29); sc.w ${rd}, ${x()}, (x29); ${logX('x30')}; sc.w x30, ${x()}, (x29); ${logX('x30')}`,
    ),
    integer((rd) => `csrrwi ${rd}, frm, ${below(3) ? 0 : below(5)}`),
    integer(
      (rd) =>
        `${pick(['csrrsi', 'csrrci'])} ${rd}, ${pick(['fflags', 'fcsr'])}, ${below(32)}; fence`,
    ),
    arithmetic,
    arithmetic,
    arithmetic,
    fused,
    fused,
    // The product nearly cancels, which only a really fused operation survives.
    float(
      (t, a, b) =>
        `fmul.${t} f31, ${a}, ${b}; ${toFloat(`fmsub.${t}`, `${a}, ${b}, f31, ${pick(MODES)}`)}`,
    ),
    float((t, a) => toFloat(`fsqrt.${t}`, `${a}, ${pick(MODES)}`)),
    float((t, a, b) =>
      toFloat(`${pick(words('fsgnj fsgnjn fsgnjx fmin fmax'))}.${t}`, `${a}, ${b}`),
    ),
    float((t, a, b) => toInteger(`${pick(words('feq flt fle'))}.${t}`, `${a}, ${b}`)),
    float((t, a) => toInteger(pick([`fclass.${t}`, 'fmv.x.w']), a)),
    float((t, a) => toInteger(`fcvt.${pick(['w', 'wu'])}.${t}`, `${a}, ${pick(MODES)}`)),
    float((t, a) =>
      t === 'd' ? toFloat('fcvt.s.d', `${a}, ${pick(MODES)}`) : toFloat('fcvt.d.s', a),
    ),
    float((t) =>
      toFloat(`fcvt.${t}.${pick(['w', 'wu'])}`, t === 's' ? `${x()}, ${pick(MODES)}` : x()),
    ),
    float(() => toFloat('fmv.w.x', x())),
  ];

  const kept = [1, 2, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27];
  const each = (instruction) =>
    `la x30, kept; ${kept.map((n) => `${instruction} x${n}, ${4 * n}(x30)`).join('; ')}`;
  const cleared = Array.from(
    { length: 32 },
    (_, n) => `fcvt.d.w f${n}, x0; ${n === 1 || (n > 4 && n < 29) ? `li x${n}, ${word()}` : ''}`,
  );
  return [
    '.bss; .balign 64; kept: .space 1024; data: .space 1024',
    '.text; .globl stream; stream: mv x31, a0; la x29, data',
    each('sw'),
    'mv sp, x29',
    ...cleared,
    ...Array.from({ length }, () => pick(kinds)()),
    each('lw'),
    'csrwi fcsr, 0; mv a0, x31; ret\n',
  ].join('\n');
}
