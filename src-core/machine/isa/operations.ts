/** What the interpreter does with a decoded instruction. */
export enum Op {
  Illegal = 0,
  Constant = 1,
  Jal = 2,
  Jalr = 3,
  Beq = 4,
  Bne = 5,
  Blt = 6,
  Bge = 7,
  Bltu = 8,
  Bgeu = 9,
  Lb = 10,
  Lh = 11,
  Lw = 12,
  Lbu = 13,
  Lhu = 14,
  Flw = 15,
  Fld = 16,
  Sb = 17,
  Sh = 18,
  Sw = 19,
  Fsw = 20,
  Fsd = 21,
  Addi = 22,
  Slti = 23,
  Sltiu = 24,
  Xori = 25,
  Ori = 26,
  Andi = 27,
  Slli = 28,
  Srli = 29,
  Srai = 30,
  Add = 31,
  Sub = 32,
  Sll = 33,
  Slt = 34,
  Sltu = 35,
  Xor = 36,
  Srl = 37,
  Sra = 38,
  Or = 39,
  And = 40,
  Mul = 41,
  Mulh = 42,
  Mulhsu = 43,
  Mulhu = 44,
  Div = 45,
  Divu = 46,
  Rem = 47,
  Remu = 48,
  Fence = 49,
  FloatAdd = 50,
  FloatMultiply = 51,
  FloatFused = 52,
  FloatDivide = 53,
  FloatRoot = 54,
  FloatConvert = 55,
  FloatMove = 56,
  Atomic = 57,
  Csr = 58,
  Ecall = 59,
  Ebreak = 60,
  FenceI = 61,
  Marker = 62,
  Custom = 63,
}

export const OP_COUNT = 64;

/** Writes to x0 go to this spare register, so that nothing has to test for them. */
export const DISCARD = 32;

/*
 * A decoded instruction is two 32-bit words. The first holds, from bit 0: the operation (7 bits),
 * rd (6), rs1 (5), rs2 (5), the length in bytes (3), whether the next instruction needs the value
 * that this one loads (1), and the size of its memory access minus one (3). The second holds the
 * immediate, with jump and branch targets made absolute.
 */
export const FEEDS_NEXT = 1 << 26;

export function packFields(
  op: Op,
  rd: number,
  rs1: number,
  rs2: number,
  length: number,
  size: number,
): number {
  return op | (rd << 7) | (rs1 << 13) | (rs2 << 18) | (length << 23) | ((size - 1) << 27);
}

export const opOf = (fields: number): Op => fields & 127;
export const rdOf = (fields: number): number => (fields >> 7) & 63;
export const rs1Of = (fields: number): number => (fields >> 13) & 31;
export const rs2Of = (fields: number): number => (fields >> 18) & 31;
export const lengthOf = (fields: number): number => (fields >> 23) & 7;
export const sizeOf = (fields: number): number => (fields >> 27) + 1;

export const isLoad = (op: Op): boolean => op >= Op.Lb && op <= Op.Fld;
export const isStore = (op: Op): boolean => op >= Op.Sb && op <= Op.Fsd;
export const isFloat = (op: Op): boolean => op >= Op.FloatAdd && op <= Op.FloatMove;

export enum Register {
  Ra = 1,
  Sp = 2,
  Tp = 4,
  Fp = 8,
  A0 = 10,
  A7 = 17,
}
