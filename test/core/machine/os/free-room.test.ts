import fc from 'fast-check';
import { expect, it } from 'vitest';
import { AddressSpace, PAGE_SIZE, Permission } from '@core/machine/memory/address-space';
import { FreeRoom } from '@core/machine/os/free-room';
import { MAPPING_TOP } from '@core/machine/os/loader';

it('finds the same addresses as a search from the top', () => {
  const floor = MAPPING_TOP - 60 * PAGE_SIZE;
  const step = fc.record({
    maps: fc.boolean(),
    at: fc.nat(40),
    pages: fc.integer({ min: 1, max: 5 }),
  });
  fc.assert(
    fc.property(fc.array(step, { minLength: 80, maxLength: 80 }), (steps) => {
      const space = new AddressSpace(0);
      const room = new FreeRoom(space);
      for (const { maps, at, pages } of steps) {
        const size = pages * PAGE_SIZE;
        if (!maps) room.unmap(MAPPING_TOP - at * PAGE_SIZE, size);
        const address = room.find(size, floor);
        expect(address).toBe(space.findFree(size, floor, MAPPING_TOP));
        if (maps && address) space.protect(address, size, Permission.Read);
      }
    }),
    { seed: 3, numRuns: 200 },
  );
});
