import type { Op } from '../../isa/operations';
import type { SET_SHIFT, Word } from '../../memory/hit-table';
import type { Spent } from '../timing';
import type { Hart } from './hart';
import { trapOf, type At, type CHANGES, type DATA_HITS, type UNDO_ENTRY } from './hart-layout';

/** Why the interpreter stopped, before the instruction at `hart.pc`. */
export enum Stop {
  Deadline = 0,
  Fetch = 1,
  /** A load or store that is not a plain hit. */
  Access = 2,
  /** An instruction that the core must handle itself, an illegal one included. */
  Special = 3,
  /** Only between the interpreter and translated code: the other one may go on from here. */
  Handover = 4,
}

export const NEVER = 0x3fffffff;

function highProduct(a: number, b: number): number {
  const aLow = a & 0xffff;
  const bLow = b & 0xffff;
  const first = (Math.imul(a >>> 16, bLow) + (Math.imul(aLow, bLow) >>> 16)) | 0;
  const second = (Math.imul(aLow, b >>> 16) + (first & 0xffff)) | 0;
  return (Math.imul(a >>> 16, b >>> 16) + (first >>> 16) + (second >>> 16)) | 0;
}

function swapEntries({ dataHits, undoLog }: Hart, entry: number, undo: number): number {
  dataHits.swap(entry);
  undoLog[undo] = ~entry;
  return (undo + ((16 satisfies typeof UNDO_ENTRY) >> 2)) | 0;
}

/**
 * What every instruction means and costs. It goes on with the hart's run, and starts instructions
 * until that has taken `budget` cycles. From `handover` cycles on, it stops after a taken branch.
 *
 * V8 builds a jump table only for literal cases, and reads imported constants from memory, so
 * numbers are written out here, with `satisfies` to keep them true. `operations.ts` has the layout
 * of `fields`.
 */
export function interpret(hart: Hart, budget: number, handover: number): Stop {
  const { x, fpu, words, counts, undoLog, traps, data, fetchHits, dataHits } = hart;
  const { extra, loadUse } = hart.timing;
  const code = hart.code.words;
  const hitEntries = dataHits.entries;
  const { lineShift, lineMask, setMask } = dataHits;
  const fetchMask = fetchHits.lineMask;
  let pc = hart.pc | 0;
  let cycles = hart.elapsed | 0;
  let fetchLine = -1;
  let codeOffset = 0;
  let retired = 0;
  let hits = 0;
  const undoStart = words[(1028 satisfies At.UndoLength) >> 2] >> 2;
  let undo = undoStart;
  let branchCycles = 0;
  let loadUseCycles = 0;
  let stop = 0 as Stop;

  run: while (cycles < budget) {
    if ((pc & fetchMask) !== fetchLine) {
      const entry =
        ((pc >>> fetchHits.lineShift) & fetchHits.setMask) << (3 satisfies typeof SET_SHIFT);
      fetchLine = pc & fetchMask;
      if (fetchHits.entries[entry] !== fetchLine) {
        stop = 1 satisfies Stop.Fetch;
        break;
      }
      codeOffset = fetchHits.entries[entry + 2];
    }
    const fields = code[(pc + codeOffset) | 0];
    const imm = code[(pc + codeOffset + 1) | 0];
    const op = (fields & 127) as Op;
    const rd = (fields >> 7) & 63;
    const rs1 = (fields >> 13) & 31;
    const rs2 = (fields >> 18) & 31;
    const next = (pc + ((fields >> 23) & 7)) | 0;
    const a = x[rs1];
    let target = imm;

    // `break sequential` goes on to the next instruction, and `break taken` to `target`.
    sequential: {
      taken: {
        switch (op) {
          case 1 satisfies Op.Constant:
            x[rd] = imm;
            break sequential;
          case 2 satisfies Op.Jal:
            x[rd] = next;
            break taken;
          case 3 satisfies Op.Jalr:
            target = (a + imm) & ~1;
            x[rd] = next;
            break taken;
          case 4 satisfies Op.Beq:
            if (a === x[rs2]) break taken;
            break sequential;
          case 5 satisfies Op.Bne:
            if (a !== x[rs2]) break taken;
            break sequential;
          case 6 satisfies Op.Blt:
            if (a < x[rs2]) break taken;
            break sequential;
          case 7 satisfies Op.Bge:
            if (a >= x[rs2]) break taken;
            break sequential;
          case 8 satisfies Op.Bltu:
            if (a >>> 0 < x[rs2] >>> 0) break taken;
            break sequential;
          case 9 satisfies Op.Bgeu:
            if (a >>> 0 >= x[rs2] >>> 0) break taken;
            break sequential;

          case 10 satisfies Op.Lb:
          case 11 satisfies Op.Lh:
          case 12 satisfies Op.Lw:
          case 13 satisfies Op.Lbu:
          case 14 satisfies Op.Lhu:
          case 15 satisfies Op.Flw:
          case 16 satisfies Op.Fld: {
            const address = (a + imm) | 0;
            const entry = ((address >>> lineShift) & setMask) << (3 satisfies typeof SET_SHIFT);
            // The low bits make a misaligned address differ from every tag.
            const tag = address & (lineMask | (fields >> 27));
            if (traps[trapOf(pc)] !== 0) {
              stop = 2 satisfies Stop.Access;
              break run;
            }
            if (hitEntries[entry] !== tag) {
              if (hitEntries[entry + (4 satisfies Word.Second)] !== tag) {
                stop = 2 satisfies Stop.Access;
                break run;
              }
              undo = swapEntries(hart, entry, undo);
            }
            const at = (address + hitEntries[entry + 2]) | 0;
            if (op === (12 satisfies Op.Lw)) x[rd] = data.getInt32(at, true);
            else if (op === (13 satisfies Op.Lbu)) x[rd] = data.getUint8(at);
            else if (op >= (15 satisfies Op.Flw)) {
              const high = op === (16 satisfies Op.Fld) ? data.getInt32(at + 4, true) : -1;
              fpu.f.setWords(rd, data.getInt32(at, true), high);
            } else if (op === (14 satisfies Op.Lhu)) x[rd] = data.getUint16(at, true);
            else x[rd] = op === (11 satisfies Op.Lh) ? data.getInt16(at, true) : data.getInt8(at);
            const stall = loadUse & ((fields << 5) >> 31);
            loadUseCycles = (loadUseCycles + stall) | 0;
            cycles = (cycles + stall + extra[12 satisfies Op.Lw]) | 0;
            hits = (hits + 1) | 0;
            break sequential;
          }

          case 17 satisfies Op.Sb:
          case 18 satisfies Op.Sh:
          case 19 satisfies Op.Sw:
          case 20 satisfies Op.Fsw:
          case 21 satisfies Op.Fsd: {
            const address = (a + imm) | 0;
            const entry = ((address >>> lineShift) & setMask) << (3 satisfies typeof SET_SHIFT);
            const tag = address & (lineMask | (fields >> 27));
            if (traps[trapOf(pc)] !== 0) {
              stop = 2 satisfies Stop.Access;
              break run;
            }
            if (hitEntries[entry + 1] !== tag) {
              if (hitEntries[entry + (4 satisfies Word.Second) + 1] !== tag) {
                stop = 2 satisfies Stop.Access;
                break run;
              }
              undo = swapEntries(hart, entry, undo);
            }
            const at = (address + hitEntries[entry + 2]) | 0;
            undoLog[undo] = at & -8;
            undoLog[undo + 2] = data.getInt32(at & -8, true);
            undoLog[undo + 3] = data.getInt32((at & -8) + 4, true);
            undo = (undo + ((16 satisfies typeof UNDO_ENTRY) >> 2)) | 0;
            if (op === (19 satisfies Op.Sw)) data.setInt32(at, x[rs2], true);
            else if (op === (17 satisfies Op.Sb)) data.setInt8(at, x[rs2]);
            else if (op === (18 satisfies Op.Sh)) data.setInt16(at, x[rs2], true);
            else {
              data.setInt32(at, fpu.f.words[2 * rs2], true);
              if (op === (21 satisfies Op.Fsd))
                data.setInt32(at + 4, fpu.f.words[2 * rs2 + 1], true);
            }
            cycles = (cycles + extra[12 satisfies Op.Lw]) | 0;
            hits = (hits + 1) | 0;
            break sequential;
          }

          case 22 satisfies Op.Addi:
            x[rd] = a + imm;
            break sequential;
          case 23 satisfies Op.Slti:
            x[rd] = +(a < imm);
            break sequential;
          case 24 satisfies Op.Sltiu:
            x[rd] = +(a >>> 0 < imm >>> 0);
            break sequential;
          case 25 satisfies Op.Xori:
            x[rd] = a ^ imm;
            break sequential;
          case 26 satisfies Op.Ori:
            x[rd] = a | imm;
            break sequential;
          case 27 satisfies Op.Andi:
            x[rd] = a & imm;
            break sequential;
          case 28 satisfies Op.Slli:
            x[rd] = a << imm;
            break sequential;
          case 29 satisfies Op.Srli:
            x[rd] = a >>> imm;
            break sequential;
          case 30 satisfies Op.Srai:
            x[rd] = a >> imm;
            break sequential;
          case 31 satisfies Op.Add:
            x[rd] = a + x[rs2];
            break sequential;
          case 32 satisfies Op.Sub:
            x[rd] = a - x[rs2];
            break sequential;
          case 33 satisfies Op.Sll:
            x[rd] = a << x[rs2];
            break sequential;
          case 34 satisfies Op.Slt:
            x[rd] = +(a < x[rs2]);
            break sequential;
          case 35 satisfies Op.Sltu:
            x[rd] = +(a >>> 0 < x[rs2] >>> 0);
            break sequential;
          case 36 satisfies Op.Xor:
            x[rd] = a ^ x[rs2];
            break sequential;
          case 37 satisfies Op.Srl:
            x[rd] = a >>> x[rs2];
            break sequential;
          case 38 satisfies Op.Sra:
            x[rd] = a >> x[rs2];
            break sequential;
          case 39 satisfies Op.Or:
            x[rd] = a | x[rs2];
            break sequential;
          case 40 satisfies Op.And:
            x[rd] = a & x[rs2];
            break sequential;
          case 49 satisfies Op.Fence:
            break sequential;

          case 41 satisfies Op.Mul:
            x[rd] = Math.imul(a, x[rs2]);
            break;
          case 42 satisfies Op.Mulh:
            x[rd] = highProduct(a, x[rs2]) - ((a >> 31) & x[rs2]) - ((x[rs2] >> 31) & a);
            break;
          case 43 satisfies Op.Mulhsu:
            x[rd] = highProduct(a, x[rs2]) - ((a >> 31) & x[rs2]);
            break;
          case 44 satisfies Op.Mulhu:
            x[rd] = highProduct(a, x[rs2]);
            break;
          case 45 satisfies Op.Div:
            x[rd] = x[rs2] === 0 ? -1 : (a / x[rs2]) | 0;
            break;
          case 46 satisfies Op.Divu:
            x[rd] = x[rs2] === 0 ? -1 : ((a >>> 0) / (x[rs2] >>> 0)) | 0;
            break;
          case 47 satisfies Op.Rem:
            x[rd] = x[rs2] === 0 ? a : (a % x[rs2]) | 0;
            break;
          case 48 satisfies Op.Remu:
            x[rd] = x[rs2] === 0 ? a : ((a >>> 0) % (x[rs2] >>> 0)) | 0;
            break;
          case 50 satisfies Op.FloatAdd:
          case 51 satisfies Op.FloatMultiply:
          case 52 satisfies Op.FloatFused:
          case 53 satisfies Op.FloatDivide:
          case 54 satisfies Op.FloatRoot:
          case 55 satisfies Op.FloatConvert:
          case 56 satisfies Op.FloatMove:
            if (fpu.execute(fields, imm)) break;
            stop = 3 satisfies Stop.Special;
            break run;
          default:
            stop = 3 satisfies Stop.Special;
            break run;
        }
        // Only the multi-cycle operations come here.
        counts[3 satisfies Spent.Execute] += extra[op];
        cycles = (cycles + extra[op]) | 0;
        break sequential;
      }
      branchCycles = (branchCycles + extra[op]) | 0;
      cycles = (cycles + extra[op] + 1) | 0;
      retired = (retired + 1) | 0;
      pc = target;
      if (cycles < handover) continue;
      stop = 4 satisfies Stop.Handover;
      break;
    }
    cycles = (cycles + 1) | 0;
    retired = (retired + 1) | 0;
    pc = next;
  }

  hart.pc = pc;
  words[(1024 satisfies At.Elapsed) >> 2] = cycles;
  words[(1028 satisfies At.UndoLength) >> 2] = undo << 2;
  counts[0 satisfies Spent.Busy] += retired;
  counts[1 satisfies Spent.LoadUse] += loadUseCycles;
  counts[2 satisfies Spent.Branch] += branchCycles;
  counts[5 satisfies Spent.Memory] += hits * extra[12 satisfies Op.Lw];
  counts[10 satisfies typeof DATA_HITS] += hits;
  counts[11 satisfies typeof CHANGES] += (undo - undoStart) >> 2;
  return stop;
}
