import type { Op } from '../isa/operations';
import { PlainHits, type CoreExtension } from './extension';

/** A core's extensions, asked in the order in which they were added. The first to say no settles it. */
export class ExtensionList implements CoreExtension {
  private readonly all: CoreExtension[] = [];

  add(extension: CoreExtension): void {
    this.all.push(extension);
  }

  plainHits(address: number): PlainHits {
    let hits = PlainHits.All;
    for (const each of this.all) hits = Math.min(hits, each.plainHits?.(address) ?? hits);
    return hits;
  }

  mayAccess(address: number, size: number, writes: boolean, atomic: boolean): boolean {
    for (const each of this.all) if (!each.mayAccess(address, size, writes, atomic)) return false;
    return true;
  }

  mayExecute(op: Op, word: number): boolean {
    for (const each of this.all) if (!each.mayExecute(op, word)) return false;
    return true;
  }

  mayFault(): boolean {
    return this.all.every((each) => each.mayFault());
  }

  mayResume(): boolean {
    for (const each of this.all) if (!each.mayResume()) return false;
    return true;
  }

  mayPreempt(): boolean {
    return this.all.every((each) => each.mayPreempt());
  }
}
