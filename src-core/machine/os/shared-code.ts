import { CodeStore } from '../isa/code-store';
import type { Isa } from '../isa/isa';
import { AddressSpace, PAGE_BITS, Permission } from '../memory/address-space';
import type { Executable } from './elf';

/** An image as the processors of one ISA see it. */
interface DecodedImage {
  store: CodeStore;
  /** In the order in which they were decoded, which fixes their places in the store. */
  pages: Set<number>;
}

/** The code of an executable as its file has it, decoded once for all the processes that run it. */
export class CodeImage {
  readonly isWritable: boolean;
  private readonly space: AddressSpace = new AddressSpace(Infinity);
  private readonly decoded: Map<string | undefined, DecodedImage> = new Map();

  constructor({ segments }: Executable) {
    for (const { address, bytes } of segments) this.space.poke(address, bytes);
    this.isWritable = segments.some(
      ({ permissions }) => permissions & Permission.Execute && permissions & Permission.Write,
    );
  }

  decodedFor(isa: Isa | undefined): DecodedImage {
    if (!this.decoded.has(isa?.name)) {
      const store = new CodeStore(this.space);
      store.isa = isa;
      this.decoded.set(isa?.name, { store, pages: new Set() });
    }
    return this.decoded.get(isa?.name)!;
  }
}

/** A process's decoded code. It borrows an image's until the process changes its code. */
export class SharedCode extends CodeStore {
  private image: DecodedImage | undefined = undefined;

  borrow(image: CodeImage): void {
    if (image.isWritable) return;
    this.image = image.decodedFor(this.isa);
    this.words = this.image.store.words;
    this.edition = this.image.store.edition;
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
