import { Op } from './operations';

/**
 * One row of the instruction set. `operands` is both the assembly syntax and the list of fields:
 * `d`, `s`, `t` are the integer registers rd, rs1, rs2, and `D`, `S`, `T`, `R` the floating-point
 * ones (`R` is rs3). `i`, `o`, `b`, `j`, `u` are the I, S, B, J and U immediates, `h` a shift
 * amount, `c` a CSR and `z` the immediate in the place of rs1.
 */
export interface Instruction {
  name: string;
  op: Op;
  operands: string;
  mask: number;
  match: number;
  /** Bytes of memory accessed. */
  size: number;
}

interface Encoding {
  opcode: number;
  funct3?: number;
  funct7?: number;
  /** The top five bits, for atomics, whose ordering bits are free. */
  funct5?: number;
  /** The precision of a fused multiply-add. */
  format?: number;
  rs2?: number;
  word?: number;
}

function row(
  name: string,
  op: Op,
  operands: string,
  code: Encoding,
  size: number = 1,
): Instruction {
  const fields: [number | undefined, number, number][] = [
    [code.opcode, 0, 0x7f],
    [code.funct3, 12, 7],
    [code.rs2, 20, 31],
    [code.format, 25, 3],
    [code.funct7, 25, 0x7f],
    [code.funct5, 27, 31],
    [code.word, 0, -1],
  ];
  let mask = 0;
  let match = 0;
  for (const [value, shift, bits] of fields) {
    if (value === undefined) continue;
    mask |= bits << shift;
    match |= value << shift;
  }
  return { name, op, operands, mask, match, size };
}

type Named = readonly [name: string, op: Op];

/** Rows that differ only in funct3, which is their place in the list. */
function byFunct3(code: Encoding, operands: string, names: (Named | undefined)[]): Instruction[] {
  const accessesMemory = operands.includes('(');
  return names.flatMap((named, funct3) =>
    named
      ? [row(...named, operands, { ...code, funct3 }, accessesMemory ? 1 << (funct3 & 3) : 1)]
      : [],
  );
}

function floatRows(suffix: string, format: number): Instruction[] {
  const code = (funct5: number, more: Partial<Encoding> = {}): Encoding => ({
    opcode: 0x53,
    funct7: (funct5 << 2) | format,
    ...more,
  });
  const family = (names: string[], op: Op, operands: string, funct5: number): Instruction[] =>
    names.map((name, funct3) => row(`${name}.${suffix}`, op, operands, code(funct5, { funct3 })));
  return [
    ...['fmadd', 'fmsub', 'fnmsub', 'fnmadd'].map((name, kind) =>
      row(`${name}.${suffix}`, Op.FloatFused, 'D, S, T, R', { opcode: 0x43 + 4 * kind, format }),
    ),
    row(`fadd.${suffix}`, Op.FloatAdd, 'D, S, T', code(0)),
    row(`fsub.${suffix}`, Op.FloatAdd, 'D, S, T', code(1)),
    row(`fmul.${suffix}`, Op.FloatMultiply, 'D, S, T', code(2)),
    row(`fdiv.${suffix}`, Op.FloatDivide, 'D, S, T', code(3)),
    row(`fsqrt.${suffix}`, Op.FloatRoot, 'D, S', code(11, { rs2: 0 })),
    ...family(['fsgnj', 'fsgnjn', 'fsgnjx'], Op.FloatMove, 'D, S, T', 4),
    ...family(['fmin', 'fmax'], Op.FloatMove, 'D, S, T', 5),
    ...family(['fle', 'flt', 'feq'], Op.FloatMove, 'd, S, T', 20),
    row(`fcvt.${suffix}.${'ds'[format]}`, Op.FloatConvert, 'D, S', code(8, { rs2: 1 - format })),
    row(`fcvt.w.${suffix}`, Op.FloatConvert, 'd, S', code(24, { rs2: 0 })),
    row(`fcvt.wu.${suffix}`, Op.FloatConvert, 'd, S', code(24, { rs2: 1 })),
    row(`fcvt.${suffix}.w`, Op.FloatConvert, 'D, s', code(26, { rs2: 0 })),
    row(`fcvt.${suffix}.wu`, Op.FloatConvert, 'D, s', code(26, { rs2: 1 })),
    row(`fclass.${suffix}`, Op.FloatMove, 'd, S', code(28, { rs2: 0, funct3: 1 })),
  ];
}

export enum Atomic {
  Add = 0,
  Swap = 1,
  LoadReserved = 2,
  StoreConditional = 3,
  Xor = 4,
  Or = 8,
  And = 12,
  Min = 16,
  Max = 20,
  Minu = 24,
  Maxu = 28,
}

/** The region-of-interest markers are `slti x0, x0, N`: hints that other machines ignore. */
export enum Marker {
  RegionBegin = 1,
  RegionEnd = 2,
  RegionRestart = 3,
}

const atomic = (name: string, funct5: Atomic): Instruction =>
  row(name, Op.Atomic, 'd, t, (s)', { opcode: 0x2f, funct3: 2, funct5 }, 4);
const exact = (name: string, op: Op, word: number): Instruction =>
  row(name, op, '', { opcode: word & 0x7f, word });
const _ = undefined;

/** RV32GC without the compressed forms, which are expanded first. The first matching row wins. */
export const INSTRUCTIONS: readonly Instruction[] = [
  exact('cw.roi.begin', Op.Marker, 0x2013 | (Marker.RegionBegin << 20)),
  exact('cw.roi.end', Op.Marker, 0x2013 | (Marker.RegionEnd << 20)),
  exact('cw.roi.restart', Op.Marker, 0x2013 | (Marker.RegionRestart << 20)),
  row('lui', Op.Constant, 'd, u', { opcode: 0x37 }),
  row('auipc', Op.Constant, 'd, u', { opcode: 0x17 }),
  row('jal', Op.Jal, 'd, j', { opcode: 0x6f }),
  row('jalr', Op.Jalr, 'd, i(s)', { opcode: 0x67, funct3: 0 }),
  ...byFunct3({ opcode: 0x63 }, 's, t, b', [
    ['beq', Op.Beq],
    ['bne', Op.Bne],
    _,
    _,
    ['blt', Op.Blt],
    ['bge', Op.Bge],
    ['bltu', Op.Bltu],
    ['bgeu', Op.Bgeu],
  ]),
  ...byFunct3({ opcode: 0x03 }, 'd, i(s)', [
    ['lb', Op.Lb],
    ['lh', Op.Lh],
    ['lw', Op.Lw],
    _,
    ['lbu', Op.Lbu],
    ['lhu', Op.Lhu],
  ]),
  ...byFunct3({ opcode: 0x23 }, 't, o(s)', [
    ['sb', Op.Sb],
    ['sh', Op.Sh],
    ['sw', Op.Sw],
  ]),
  ...byFunct3({ opcode: 0x07 }, 'D, i(s)', [_, _, ['flw', Op.Flw], ['fld', Op.Fld]]),
  ...byFunct3({ opcode: 0x27 }, 'T, o(s)', [_, _, ['fsw', Op.Fsw], ['fsd', Op.Fsd]]),
  ...byFunct3({ opcode: 0x13 }, 'd, s, i', [
    ['addi', Op.Addi],
    _,
    ['slti', Op.Slti],
    ['sltiu', Op.Sltiu],
    ['xori', Op.Xori],
    _,
    ['ori', Op.Ori],
    ['andi', Op.Andi],
  ]),
  row('slli', Op.Slli, 'd, s, h', { opcode: 0x13, funct3: 1, funct7: 0 }),
  row('srli', Op.Srli, 'd, s, h', { opcode: 0x13, funct3: 5, funct7: 0 }),
  row('srai', Op.Srai, 'd, s, h', { opcode: 0x13, funct3: 5, funct7: 0x20 }),
  ...byFunct3({ opcode: 0x33, funct7: 0 }, 'd, s, t', [
    ['add', Op.Add],
    ['sll', Op.Sll],
    ['slt', Op.Slt],
    ['sltu', Op.Sltu],
    ['xor', Op.Xor],
    ['srl', Op.Srl],
    ['or', Op.Or],
    ['and', Op.And],
  ]),
  row('sub', Op.Sub, 'd, s, t', { opcode: 0x33, funct3: 0, funct7: 0x20 }),
  row('sra', Op.Sra, 'd, s, t', { opcode: 0x33, funct3: 5, funct7: 0x20 }),
  ...byFunct3({ opcode: 0x33, funct7: 1 }, 'd, s, t', [
    ['mul', Op.Mul],
    ['mulh', Op.Mulh],
    ['mulhsu', Op.Mulhsu],
    ['mulhu', Op.Mulhu],
    ['div', Op.Div],
    ['divu', Op.Divu],
    ['rem', Op.Rem],
    ['remu', Op.Remu],
  ]),
  ...byFunct3({ opcode: 0x0f }, '', [
    ['fence', Op.Fence],
    ['fence.i', Op.FenceI],
  ]),
  exact('ecall', Op.Ecall, 0x73),
  exact('ebreak', Op.Ebreak, 0x100073),
  ...['csrrw', 'csrrs', 'csrrc'].flatMap((name, index) => [
    row(name, Op.Csr, 'd, c, s', { opcode: 0x73, funct3: index + 1 }),
    row(`${name}i`, Op.Csr, 'd, c, z', { opcode: 0x73, funct3: index + 5 }),
  ]),
  row(
    'lr.w',
    Op.Atomic,
    'd, (s)',
    { opcode: 0x2f, funct3: 2, funct5: Atomic.LoadReserved, rs2: 0 },
    4,
  ),
  atomic('sc.w', Atomic.StoreConditional),
  atomic('amoadd.w', Atomic.Add),
  atomic('amoswap.w', Atomic.Swap),
  atomic('amoxor.w', Atomic.Xor),
  atomic('amoor.w', Atomic.Or),
  atomic('amoand.w', Atomic.And),
  atomic('amomin.w', Atomic.Min),
  atomic('amomax.w', Atomic.Max),
  atomic('amominu.w', Atomic.Minu),
  atomic('amomaxu.w', Atomic.Maxu),
  ...floatRows('s', 0),
  ...floatRows('d', 1),
  row('fmv.x.w', Op.FloatMove, 'd, S', { opcode: 0x53, funct7: 0x70, funct3: 0, rs2: 0 }),
  row('fmv.w.x', Op.FloatMove, 'D, s', { opcode: 0x53, funct7: 0x78, funct3: 0, rs2: 0 }),
  ...[0x0b, 0x2b, 0x5b, 0x7b].map((opcode, index) =>
    row(`custom${index}`, Op.Custom, 'd, s, t', { opcode }),
  ),
];

const BY_OPCODE: readonly Instruction[][] = Array.from({ length: 128 }, (_unused, opcode) =>
  INSTRUCTIONS.filter(({ match }) => (match & 0x7f) === opcode),
);

export function identify(word: number): Instruction | undefined {
  return BY_OPCODE[word & 0x7f].find(({ mask, match }) => (word & mask) === match);
}

/** The value of the immediate that an operand letter names, or nothing for other letters. */
export function immediateField(letter: string, word: number, pc: number): number | undefined {
  const sign = word >> 31;
  switch (letter) {
    case 'i':
      return word >> 20;
    case 'h':
      return (word >> 20) & 31;
    case 'o':
      return ((word >> 25) << 5) | ((word >> 7) & 31);
    case 'u':
      return word & ~0xfff;
    case 'b':
      return (
        (pc +
          ((sign << 12) | ((word << 4) & 0x800) | ((word >> 20) & 0x7e0) | ((word >> 7) & 0x1e))) |
        0
      );
    case 'j':
      return (
        (pc + ((sign << 20) | (word & 0xff000) | ((word >> 9) & 0x800) | ((word >> 20) & 0x7fe))) |
        0
      );
    default:
      return undefined;
  }
}
