import {
  ACCELERATOR_PORTS,
  checkAttachment,
  coherentLine,
} from '../../compile/hardware/attachment';
import { DATA_PATH_PARAMETERS, latency } from '../../compile/hardware/units';
import { defineComponent } from '../../machine/engine/component';
import type { NumberParameter } from '../../machine/engine/parameters';
import type { PrivateLevel } from '../../machine/memory/level';
import { SPRCP_METRICS } from './activity';
import { MAX_RING_WORDS } from './assembler';
import { Sprcp } from './sprcp';
import { sprcpViews } from './views';

export const MAX_SPRCPS = 16;

const size = (label: string, usual: number, max: number, help: string): NumberParameter => ({
  type: 'integer',
  label,
  default: usual,
  min: 1,
  max,
  powerOfTwo: true,
  help,
});

export const sprcpComponent = defineComponent({
  type: 'sprcp',
  title: 'SPRCP',
  group: 'Accelerators',
  icon: 'M3 5h7v14H3zM14 5h7v14h-7zM10 9h4M10 15h4M14 9.7h7M14 14.3h7',
  help: 'An accelerator on the bus: a load/store unit that you program in assembly, and up to four hardware threads that you write in C.',
  parameters: {
    ...DATA_PATH_PARAMETERS,
    ringSize: size(
      'Rings',
      256,
      MAX_RING_WORDS,
      'Words in each of the IR and OR rings. The default is our assumption.',
    ),
    dataRegisters: size('Data registers', 512, 65_536, 'Words in DR, over all banks.'),
    banks: size(
      'Banks',
      4,
      64,
      'Banks of DR. That consecutive registers lie in consecutive banks is our assumption.',
    ),
    bankPorts: size(
      'Bank ports',
      2,
      64,
      'Accesses by threads that a bank serves in a cycle. The LSU has a port of its own. Our assumption.',
    ),
    addressRegisters: size(
      'Address registers',
      32,
      4096,
      'Words in AR. The default is our assumption.',
    ),
    branchPenalty: {
      ...latency(
        'Branch penalty',
        2,
        'Lost by the LSU on a taken branch. We assume that it is resolved in the last of the three stages.',
      ),
      min: 0,
    },
  },
  ports: ACCELERATOR_PORTS,
  metricPrefix: /^sprcp\d*$/,
  metrics: SPRCP_METRICS,
  limit: MAX_SPRCPS,
  summary: ({ schedule, dataRegisters }) => `${schedule} · ${dataRegisters} registers`,
  check: checkAttachment,
  views: (unit, symbolAt) => sprcpViews(unit as Sprcp, symbolAt),
  use: (counts) => ({
    node: counts['lsu.compute'] + counts['lsu.memory'] + counts['lsu.sync'],
    ports: { lower: counts['lsu.memory'] },
  }),
  build: ({ node, machine, target, numberOf }) =>
    new Sprcp(
      node.parameters,
      numberOf(node, 0),
      machine,
      target<PrivateLevel>('lower')!,
      coherentLine(node),
    ),
});
