import { CodeStore } from '../cpu/code-store';
import { AddressSpace, PAGE_BITS, Permission } from '../memory/address-space';
import type { Executable } from './elf';

/** The code of an executable as its file has it, decoded once for all the processes that run it. */
export class CodeImage {
  readonly store: CodeStore;
  /** In the order in which they were decoded, which fixes their places in the store. */
  readonly pages: Set<number> = new Set();
  readonly isWritable: boolean;

  constructor({ segments }: Executable) {
    const space = new AddressSpace(Infinity);
    for (const { address, bytes } of segments) space.poke(address, bytes);
    this.store = new CodeStore(space);
    this.isWritable = segments.some(
      ({ permissions }) => permissions & Permission.Execute && permissions & Permission.Write,
    );
  }
}

/** A process's decoded code. It borrows an image's until the process changes its code. */
export class SharedCode extends CodeStore {
  private image: CodeImage | undefined = undefined;

  borrow(image: CodeImage): void {
    if (image.isWritable) return;
    this.image = image;
    this.words = image.store.words;
    this.edition = image.store.edition;
  }

  override isDecoded(pc: number): boolean {
    return this.image?.store.isDecoded(pc) ?? super.isDecoded(pc);
  }

  override offsetOf(address: number): number {
    const { image } = this;
    if (!image) return super.offsetOf(address);
    const offset = image.store.offsetOf(address);
    image.pages.add(address >>> PAGE_BITS);
    this.words = image.store.words;
    return offset;
  }

  override refresh(address?: number, length?: number): void {
    const { image } = this;
    if (!image) {
      super.refresh(address, length);
      return;
    }
    this.image = undefined;
    this.edition = {};
    this.words = new Int32Array(image.store.words.length);
    // Every page keeps its place, since the core remembers where its pages are.
    for (const page of image.pages) super.offsetOf(page << PAGE_BITS);
  }
}
