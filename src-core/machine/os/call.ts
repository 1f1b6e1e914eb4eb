import type { Processor } from '../cpu/processor';
import { Permission, wordIn, type AddressSpace } from '../memory/address-space';
import { Errno, fail } from './errno';
import type { Thread } from './threads';

/** A handler returns this when the thread has left its core, or the run has ended. */
export const NO_RESULT = undefined;

/** The arguments are unsigned. */
export type Handler = (call: Call, ...args: number[]) => number | typeof NO_RESULT;
export type CallTable = Readonly<Record<number, Handler>>;

const MAX_PATH = 4096;

export const wide = (low: number, high: number): number => (high | 0) * 2 ** 32 + low;
export const halves = (value: number): number[] => [value % 2 ** 32, Math.floor(value / 2 ** 32)];

/** One system call in progress: who made it, and checked access to the caller's memory. */
export class Call {
  /** What it has moved, or the like of that in other work for the host. */
  bytes: number = 0;
  private readonly space: AddressSpace;

  constructor(
    readonly thread: Thread,
    readonly core: Processor,
  ) {
    this.space = core.space;
  }

  check(address: number, length: number, permission: Permission): void {
    if (!this.space.allowsRange(address, length, permission)) fail(Errno.BadAddress);
  }

  read(address: number, length: number): Uint8Array {
    this.check(address, length, Permission.Read);
    this.bytes += length;
    return this.space.peek(address, length);
  }

  write(address: number, bytes: Uint8Array): void {
    this.check(address, bytes.length, Permission.Write);
    this.bytes += bytes.length;
    this.space.poke(address, bytes);
  }

  readWords(address: number, count: number): number[] {
    const bytes = this.read(address, 4 * count);
    const words: number[] = [];
    for (let at = 0; at < bytes.length; at += 4) words.push(wordIn(bytes, at));
    return words;
  }

  writeWords(address: number, words: readonly number[]): void {
    this.write(address, new Uint8Array(Int32Array.from(words).buffer));
  }

  readPath(address: number): string {
    const bytes: number[] = [];
    while (bytes.length < MAX_PATH) {
      const at = address + bytes.length;
      const piece = this.read(at, 64 - (at % 64));
      const end = piece.indexOf(0);
      bytes.push(...(end < 0 ? piece : piece.subarray(0, end)));
      if (end >= 0) return new TextDecoder().decode(Uint8Array.from(bytes));
    }
    return fail(Errno.NameTooLong);
  }
}
