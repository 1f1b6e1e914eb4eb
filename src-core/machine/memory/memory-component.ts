import { formatSize, MIB } from '../../common/sizes';
import { copiesOf, defineComponent } from '../engine/component';
import { MainMemory } from './main-memory';
import { upperPort } from './ports';
import { isBehindInterconnect, refuseSharing, requestersOf } from './topology';

export const memoryComponent = defineComponent({
  type: 'memory',
  title: 'Memory',
  group: 'Memory',
  kind: 'memory',
  icon: 'M3 7h18v9H3zM7.5 10v3M12 10v3M16.5 10v3M6 16v3M10 16v3M14 16v3M18 16v3',
  help: 'Main memory, with a fixed latency and no limit on bandwidth of its own.',
  parameters: {
    size: {
      type: 'size',
      label: 'Size',
      default: 512 * MIB,
      min: MIB,
      max: 2048 * MIB,
      help: 'The most memory that the program may touch.',
    },
    latency: {
      type: 'integer',
      label: 'Latency',
      unit: 'cycles',
      default: 100,
      min: 0,
      max: 100_000,
      help: 'Time of a read. Writes are buffered and cost only their way here.',
    },
    jitter: {
      type: 'integer',
      label: 'Jitter',
      unit: 'cycles',
      default: 4,
      min: 0,
      max: 1000,
      help: 'With a seed other than 0, each read takes up to this much longer, so that repeated runs interleave differently.',
    },
  },
  ports: { upper: upperPort('A bus, a directory, a cache or a lone core') },
  metricPrefix: /^memory$/,
  metrics: {
    reads: { unit: 'accesses', help: 'Reads that reached memory' },
    writes: { unit: 'accesses', help: 'Writes that reached memory' },
  },
  limit: 1,
  summary: ({ size, latency }) => `${formatSize(size)} · ${latency} cy`,
  refuseWire: refuseSharing,
  check: (node) => {
    const crowd = requestersOf(node).find((requester) => copiesOf(requester.node) > 1)?.node;
    if (!crowd || isBehindInterconnect(node)) return [];
    const message = `The ${copiesOf(crowd)} copies of ${crowd.id} reach it with no bus or directory to keep them in order.`;
    return [{ severity: 'error', message }];
  },
  use: ({ reads, writes }, { latency }) => ({
    node: reads * Math.max(1, latency) + writes,
    ports: {},
  }),
  build: ({ node: { parameters }, machine }) =>
    new MainMemory(
      { ...parameters, jitter: machine.options.seed === 0 ? 0 : parameters.jitter },
      machine.random('memory'),
    ),
});
