import type { NumberParameter, ParameterTable, ValuesOf } from '../../machine/engine/parameters';
import { LOCAL_MEMORY, type Operation, type Slot } from './design';

const ASSUMED = 'The default is our assumption.';

const count = (label: string, usual: number, what: string): NumberParameter => ({
  type: 'integer',
  label,
  default: usual,
  min: 1,
  max: 64,
  help: `The most ${what} that one state machine may use. ${ASSUMED}`,
});

export const latency = (label: string, usual: number, help: string): NumberParameter => ({
  type: 'integer',
  label,
  unit: 'cycles',
  default: usual,
  min: 1,
  max: 1000,
  help,
});

/** The parameters of any component that holds compiled hardware. */
export const DATA_PATH_PARAMETERS = {
  schedule: {
    type: 'choice',
    label: 'Schedule',
    default: 'parallel',
    choices: ['parallel', 'sequential'],
    help: 'Parallel starts an operation once its inputs and a unit are ready. Sequential runs one at a time, in source order.',
  },
  alus: count('ALUs', 4, 'one-cycle integer units'),
  multipliers: count('Multipliers', 2, 'integer multipliers'),
  dividers: count('Dividers', 1, 'integer dividers'),
  floatAdders: count('Float adders', 1, 'floating-point adders'),
  floatMultipliers: count('Float multipliers', 1, 'floating-point multipliers'),
  floatDividers: count('Float dividers', 1, 'floating-point dividers'),
  registerPorts: count('Register ports', 4, 'ports to the component’s registers'),
  memoryPorts: count('Array ports', 2, 'ports to its own arrays and tables'),
  pipelined: {
    type: 'flag',
    label: 'Pipelined units',
    default: false,
    help: `Whether a unit takes a new operation every cycle, or only once the last has ended. ${ASSUMED}`,
  },
  multiplyLatency: latency('Multiply', 3, `Time of an integer multiply. ${ASSUMED}`),
  divideLatency: latency('Divide', 20, `Time of an integer divide or remainder. ${ASSUMED}`),
  floatAddLatency: latency(
    'Float add',
    12,
    'Time of a floating-point add. That a conversion takes the same is our assumption.',
  ),
  floatMultiplyLatency: latency('Float multiply', 9, 'Time of a floating-point multiply.'),
  floatDivideLatency: latency(
    'Float divide',
    28,
    'Time of a floating-point divide. That a square root takes the same is our assumption.',
  ),
} as const satisfies ParameterTable;

export interface DataPathSpec extends ValuesOf<typeof DATA_PATH_PARAMETERS> {
  /** An integer comparison is combinational, and follows its input within the same state. */
  chainsComparisons?: boolean;
  /** A copy from one variable to another takes a state, where otherwise all happen on one clock edge. */
  copiesInTurn?: boolean;
}

/** Each kind of unit, under the name of the parameter that counts it. */
export const UNIT_NAMES = {
  alus: 'ALU',
  multipliers: 'multiplier',
  dividers: 'divider',
  floatAdders: 'float adder',
  floatMultipliers: 'float multiplier',
  floatDividers: 'float divider',
  registerPorts: 'register port',
  memoryPorts: 'array port',
} as const;

export type UnitKind = keyof typeof UNIT_NAMES;

export interface Stage {
  /** None for synchronization, which takes a state but no unit. */
  unit?: UnitKind;
  cycles: number;
}

const WIRING = ['resize', 'sext', 'bswap', 'bitreverse', 'fneg', 'fabs', 'copysign'];
const SHIFTS = ['shl', 'lshr', 'ashr', 'fshl', 'fshr'];
const COMPARISON = /^(eq|ne|[su][lg][te])$/;
const DIVISIONS = ['udiv', 'sdiv', 'urem', 'srem'];
const FLOAT_ADDS = ['fadd', 'fsub', 'sitofp', 'uitofp', 'fptosi', 'fptoui'];

/** The units that an operation passes, in order. None, if it is only wires. */
export function stagesOf(
  { kind, inputs, space }: Operation,
  spec: DataPathSpec,
  constants: ReadonlySet<Slot>,
): Stage[] {
  const floatAdd: Stage = { unit: 'floatAdders', cycles: spec.floatAddLatency };
  const floatMultiply: Stage = { unit: 'floatMultipliers', cycles: spec.floatMultiplyLatency };
  if (kind === 'sync') return [{ cycles: 1 }];
  if (space) return [{ unit: space === LOCAL_MEMORY ? 'memoryPorts' : 'registerPorts', cycles: 1 }];
  if (WIRING.includes(kind) || (SHIFTS.includes(kind) && constants.has(inputs.at(-1)!))) return [];
  if (spec.chainsComparisons && COMPARISON.test(kind)) return [];
  if (kind === 'mul') return [{ unit: 'multipliers', cycles: spec.multiplyLatency }];
  if (DIVISIONS.includes(kind)) return [{ unit: 'dividers', cycles: spec.divideLatency }];
  if (FLOAT_ADDS.includes(kind)) return [floatAdd];
  if (kind === 'fmul') return [floatMultiply];
  if (kind === 'fma') return [floatMultiply, floatAdd];
  if (kind === 'fdiv' || kind === 'sqrt')
    return [{ unit: 'floatDividers', cycles: spec.floatDivideLatency }];
  return [{ unit: 'alus', cycles: 1 }];
}
