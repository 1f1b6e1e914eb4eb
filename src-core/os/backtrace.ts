import { expand, instructionLength } from '../cpu/compressed';
import type { Context } from '../cpu/hart';
import { identify, immediateField } from '../cpu/instructions';
import { Register } from '../cpu/operations';
import type { AddressSpace } from '../memory/address-space';
import type { SymbolTable } from './symbols';

const MAX_FRAMES = 32;

/** What a function's prologue has done by the time it reaches some instruction. */
interface Frame {
  size: number;
  /** Where the return address and the frame pointer are saved, from the caller's stack pointer. */
  saved: Map<number, number>;
  /** Whether the frame pointer holds the caller's stack pointer. */
  hasFramePointer?: boolean;
}

/** Reads prologues instead of unwind tables, which the C library is built without. */
function analyze(space: AddressSpace, start: number, pc: number): Frame {
  const code = new DataView(space.peek(start, pc - start + 4).buffer);
  const frame: Frame = { size: 0, saved: new Map() };
  const constants = new Map<number, number>([[0, 0]]);
  for (let at = 0; at < pc - start; at += instructionLength(code.getUint8(at))) {
    const word = expand(code.getInt32(at, true));
    const name = identify(word)?.name;
    const [rd, rs1, rs2] = [7, 15, 20].map((shift) => (word >> shift) & 31);
    const immediate = immediateField(name === 'sw' ? 'o' : name === 'lui' ? 'u' : 'i', word, 0)!;
    if (name === 'lui') constants.set(rd, immediate);
    else if (name === 'addi' && rs1 !== Register.Sp && rd !== 0)
      constants.set(rd, (constants.get(rs1) ?? 0) + immediate);
    if (rs1 !== Register.Sp) continue;
    if (name === 'addi' && rd === Register.Sp && immediate < 0) frame.size -= immediate;
    else if (name === 'sub' && rd === Register.Sp) frame.size += constants.get(rs2) ?? 0;
    else if (name === 'addi' && rd === Register.Fp && immediate === frame.size)
      frame.hasFramePointer = true;
    else if (name === 'sw' && !frame.saved.has(rs2)) frame.saved.set(rs2, immediate - frame.size);
  }
  return frame;
}

/** The names of the functions that a thread is in, innermost first. */
export function backtrace(space: AddressSpace, symbols: SymbolTable, registers: Context): string[] {
  const names: string[] = [];
  let pc = registers.pc >>> 0;
  let stack = registers.x[Register.Sp] >>> 0;
  let framePointer = registers.x[Register.Fp] >>> 0;
  for (let depth = 0; depth < MAX_FRAMES; depth++) {
    // A return address may lie just past the end of its function.
    const symbol = symbols.at(depth === 0 ? pc : pc - 1);
    if (depth > 0 && !symbol?.isCode) break;
    const frame = analyze(space, symbol?.isCode ? symbol.address : pc, pc);
    if (symbol?.isCode) names.push(symbol.name);
    stack = frame.hasFramePointer ? framePointer : stack + frame.size;
    const restore = (register: Register): number | undefined => {
      const offset = frame.saved.get(register);
      return offset === undefined ? undefined : space.peekWord((stack + offset) >>> 0);
    };
    framePointer = restore(Register.Fp) ?? framePointer;
    pc = restore(Register.Ra) ?? (depth === 0 ? registers.x[Register.Ra] >>> 0 : 0);
  }
  return names;
}
