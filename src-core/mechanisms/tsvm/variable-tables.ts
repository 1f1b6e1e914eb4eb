import type { AddressSpace } from '../../machine/memory/address-space';
import {
  makeTag,
  matches,
  scopeOf,
  TASKS,
  taskOfScope,
  threadOfScope,
  THREADS,
  VARIABLE_MASK,
  variableOf,
  VARIABLES,
} from './tag';
import type { Variable } from './variable';

const POINTER_BYTES = 4;
/** A record fills the smallest line, so that it moves in one transaction. */
export const RECORD_BYTES = 16;
const FRAME_BYTES = VARIABLES * POINTER_BYTES;
/** Above the stack, where the program has no mapping. */
const DESCRIPTOR_TABLE = 0x80000000;

const [WAITS, PERMANENT] = [1, 2];

/** What the caches know of a variable's record in memory. */
const [OUT_OF_DATE, IN_USE] = [1, 2];

export function encodeRecord(variable: Variable, record: DataView): void {
  record.setInt32(0, variable.count, true);
  record.setUint16(4, (variable.waits ? WAITS : 0) | (variable.permanent ? PERMANENT : 0), true);
  record.setUint16(6, variable.size, true);
  record.setInt32(8, variable.low, true);
  record.setInt32(12, variable.high, true);
}

export function decodeRecord(record: DataView, variable: Variable): void {
  variable.count = record.getInt32(0, true);
  variable.waits = (record.getUint16(4, true) & WAITS) !== 0;
  variable.permanent = (record.getUint16(4, true) & PERMANENT) !== 0;
  variable.size = record.getUint16(6, true);
  variable.low = record.getInt32(8, true);
  variable.high = record.getInt32(12, true);
}

/** The first step of a walk: where the address of the task's table is. */
export const descriptorAddress = (tag: number): number =>
  (DESCRIPTOR_TABLE + POINTER_BYTES * taskOfScope(scopeOf(tag))) | 0;

/** The second step: where, in that table, the address of the variable's record is. */
export const pointerAddress = (table: number, tag: number): number =>
  (table + FRAME_BYTES * threadOfScope(scopeOf(tag)) + POINTER_BYTES * variableOf(tag)) | 0;

/**
 * The tag-to-address tables in ordinary memory: one descriptor table (SVDT), and for each task a
 * table (SVT) with a frame for each thread. Like page tables, they are built at no cost in cycles,
 * and walked at full cost.
 */
export class VariableTables {
  private readonly tables: Map<number, number> = new Map();
  /** For each scope that has a frame, the state of each record. */
  private readonly states: Map<number, Uint8Array> = new Map();
  private top: number = DESCRIPTOR_TABLE + TASKS * POINTER_BYTES;

  /** Gives a scope its frame and its records, unless it has them. */
  open(scope: number, space: AddressSpace): void {
    if (this.states.has(scope)) return;
    this.states.set(scope, new Uint8Array(VARIABLES));
    const first = makeTag(scope, 0);
    let table = this.tables.get(taskOfScope(scope));
    if (table === undefined) {
      this.tables.set(taskOfScope(scope), (table = this.allocate(THREADS * FRAME_BYTES)));
      space.pokeWords(descriptorAddress(first) >>> 0, [table]);
    }
    const records = this.allocate(VARIABLES * RECORD_BYTES);
    const pointers = Array.from({ length: VARIABLES }, (_, at) => records + at * RECORD_BYTES);
    space.pokeWords(pointerAddress(table, first) >>> 0, pointers);
  }

  changed(tag: number): void {
    this.states.get(scopeOf(tag))![variableOf(tag)] |= OUT_OF_DATE;
  }

  written(tag: number, variable: Variable): void {
    this.states.get(scopeOf(tag))![variableOf(tag)] = variable.empty ? 0 : IN_USE;
  }

  /** A variable that came and went without being spilled leaves nothing to write. */
  needsWriting(tag: number, variable: Variable): boolean {
    const state = this.states.get(scopeOf(tag))![variableOf(tag)];
    return (state & OUT_OF_DATE) !== 0 && (!variable.empty || (state & IN_USE) !== 0);
  }

  /** The matching tags whose records are not empty. */
  spilled(pattern: number, ignored: number): number[] {
    const tags: number[] = [];
    for (const [scope, states] of this.states) {
      if (!matches(makeTag(scope, 0), pattern, ignored | VARIABLE_MASK)) continue;
      const last = (pattern | ignored) & VARIABLE_MASK;
      for (let variable = pattern & ~ignored & VARIABLE_MASK; variable <= last; variable++) {
        const tag = makeTag(scope, variable);
        if (states[variable] & IN_USE && matches(tag, pattern, ignored)) tags.push(tag);
      }
    }
    return tags;
  }

  private allocate(bytes: number): number {
    this.top += bytes;
    return this.top - bytes;
  }
}
