import { PAGE_SIZE, type AddressSpace } from '../memory/address-space';
import { MAPPING_TOP } from './loader';

const REMEMBERED_SIZES = 64;

/** Finds the highest free addresses for a mapping, without passing over all the earlier ones each time. */
export class FreeRoom {
  /** For a size, an address above which no free range of that size ends. */
  private readonly ceilings: Map<number, number> = new Map();

  constructor(private readonly space: AddressSpace) {}

  find(size: number, floor: number): number | undefined {
    const address = this.space.findFree(size, floor, this.ceilings.get(size) ?? MAPPING_TOP);
    if (address === undefined) return undefined;
    if (this.ceilings.size === REMEMBERED_SIZES) this.ceilings.clear();
    this.ceilings.set(size, address + size);
    return address;
  }

  /** All unmapping goes through here. */
  unmap(address: number, length: number): void {
    this.space.unmap(address, length);
    // A range that this has made free ends less than its own size beyond it.
    for (const [size, ceiling] of this.ceilings) {
      const reach = Math.min(address + length + size - PAGE_SIZE, MAPPING_TOP);
      if (reach > ceiling) this.ceilings.set(size, reach);
    }
  }
}
