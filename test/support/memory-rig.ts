import { Random } from '@core/machine/engine/random';
import { Scheduler } from '@core/machine/engine/scheduler';
import { Permission } from '@core/machine/memory/address-space';
import { Bus } from '@core/machine/memory/bus';
import { Cache } from '@core/machine/memory/cache';
import { Directory } from '@core/machine/memory/directory';
import { MainMemory } from '@core/machine/memory/main-memory';
import { MemoryPort } from '@core/machine/memory/memory-port';

export const BASE = 0x10000;
const CACHE = {
  size: 1024,
  ways: 2,
  line: 64,
  latency: 1,
  replacement: 'lru',
  writeThrough: false,
  coherent: true,
};

/**
 * A memory system with scripted requesters in place of cores. `scripts[node]` is a generator that
 * yields `{ access, address, size }` or a number of cycles to wait, and is resumed when that is over.
 */
export function runRig({
  fabric = 'bus',
  bus = {},
  privateCaches = () => [{}],
  shared,
  scripts,
  onEffect,
}) {
  const scheduler = new Scheduler();
  const random = new Random(1, 'rig');
  const memory = new MainMemory({ size: 1 << 20, latency: 100, jitter: 0 }, random);
  memory.space.protect(BASE, 1 << 16, Permission.Write);
  const below = shared ? new Cache({ ...CACHE, ...shared }, memory, random, []) : memory;
  const interconnect =
    fabric === 'bus'
      ? new Bus(
          {
            width: 16,
            addressCycles: 2,
            beatCycles: 1,
            transferCycles: 4,
            pipelined: false,
            ...bus,
          },
          scheduler,
          below,
        )
      : new Directory({ latency: 6, networkLatency: 3, transferCycles: 4 }, scheduler, below);
  const rig = { scheduler, memory, interconnect, nodes: [] };

  rig.nodes = scripts.map((script, index) => {
    const caches = [];
    for (const spec of privateCaches(index).reverse())
      caches.unshift(new Cache({ ...CACHE, ...spec }, caches[0] ?? interconnect, random, []));
    const node = { index, caches, finished: false };
    const steps = script(node, rig);
    node.id = scheduler.add({
      act() {
        if (node.port.unfinished) return node.port.resume();
        const { value, done } = steps.next();
        node.finished = done;
        node.request = value;
        if (typeof value === 'number') scheduler.wake(node.id, scheduler.now + value);
        else if (!done) node.port.start(value.access, value.address, value.size ?? 4);
      },
    });
    const client = {
      combine: (old) => old + 1,
      disturb() {},
      accessDone(time) {
        onEffect?.(node, rig);
        scheduler.wake(node.id, time);
      },
    };
    node.port = new MemoryPort(scheduler, client, caches[0] ?? interconnect);
    return node;
  });
  for (const { id } of rig.nodes) scheduler.wake(id, 0);
  scheduler.runUntil(1e9);
  return rig;
}
