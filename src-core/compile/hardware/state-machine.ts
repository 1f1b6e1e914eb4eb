import {
  FIRST_ADDRESS,
  LOCAL_MEMORY,
  NO_RESULT,
  type Block,
  type Operation,
  type Word,
} from './design';
import { operatorOf, type Operator } from './operators';
import type { Schedule, ScheduledBlock } from './schedule';

/** The component around a state machine. */
export interface Surroundings {
  /** What a call of a port does. A `sync` port that returns nothing stalls, and is called again. */
  portOf(name: string, bits: number): (a: number, b: number) => Word | undefined;
}

/** Hardware did something that has no meaning. The component says who, and where. */
export class HardwareFault extends Error {}

export const STALLED = 0;
export const FINISHED = -1;

interface Action {
  operation: Operation;
  apply: Operator;
  isWire: boolean;
  /** The result while it is inside its unit. */
  output: Word;
}

/** A state in which something begins or has just ended. */
interface Step {
  state: number;
  ending: Action[];
  sync?: Action;
  starting: Action[];
}

/**
 * Executes a schedule. A result reaches its register only when its unit has finished, so a wrong
 * schedule computes wrong values.
 */
export class StateMachine {
  /** The source line of the last operation that was tried. */
  line: number = 0;
  returned: Word | undefined = undefined;
  private readonly values: Word[];
  private readonly memory: Uint8Array;
  private readonly steps: Step[][];
  private block: number = 0;
  private step: number = 0;

  constructor(
    readonly schedule: Schedule,
    private readonly surroundings: Surroundings,
    inputs: readonly Word[] = [],
  ) {
    const { design } = schedule;
    this.values = design.names.map(() => 0);
    for (const [slot, bits, pattern] of design.constants)
      this.values[slot] = bits > 32 ? BigInt(pattern) : Number(pattern);
    design.parameters.forEach((slot, index) => (this.values[slot] = inputs[index]));
    this.memory = Uint8Array.from(design.memory);
    this.steps = schedule.blocks.map((block) => this.stepsOf(block));
  }

  get state(): number {
    return this.schedule.blocks[this.block].firstState + this.steps[this.block][this.step].state;
  }

  /** Performs the present state. Returns the cycles until the next one that does anything. */
  advance(): number {
    for (;;) {
      const steps = this.steps[this.block];
      const { state, ending, sync, starting } = steps[this.step];
      for (const action of ending) this.values[action.operation.result] = action.output;
      // Wires may feed the synchronization, and can be followed again without harm.
      if (sync) {
        for (const action of starting) if (action.isWire) this.begin(action);
        if (this.begin(sync) === undefined) return STALLED;
      }
      for (const action of starting) this.begin(action);
      if (this.step + 1 < steps.length) return steps[++this.step].state - state;
      const copyStates = this.leave(this.schedule.design.blocks[this.block]);
      if (copyStates !== 0) return copyStates;
    }
  }

  private begin(action: Action): Word | undefined {
    const { values } = this;
    const { inputs, result, line } = action.operation;
    this.line = line;
    action.output = action.apply(
      values[inputs[0]] ?? 0,
      values[inputs[1]] ?? 0,
      values[inputs[2]] ?? 0,
    );
    if (action.isWire) values[result] = action.output;
    return action.output;
  }

  /** Returns the states that the way to the next block takes, or `FINISHED`. */
  private leave({ edges, selector, returns }: Block): number {
    const { values } = this;
    const chosen = selector === undefined ? undefined : String(values[selector]);
    const edge = edges.find(({ when }) => when === undefined || when === chosen);
    if (!edge) {
      this.returned = returns === undefined ? undefined : values[returns];
      return FINISHED;
    }
    const moved = edge.moves.map(([, from]) => values[from]);
    edge.moves.forEach(([to], index) => (values[to] = moved[index]));
    const { copyStates } = this.schedule.blocks[this.block];
    this.block = edge.to;
    this.step = 0;
    return copyStates[edges.indexOf(edge)];
  }

  /** The last step lies just past the block's last state, in the next block's first. */
  private stepsOf({ placements, states }: ScheduledBlock): Step[] {
    const steps = new Map<number, Step>();
    const at = (state: number): Step => {
      if (!steps.has(state)) steps.set(state, { state, ending: [], starting: [] });
      return steps.get(state)!;
    };
    [0, states].forEach(at);
    for (const { operation, start, cycles } of placements) {
      const action = { operation, apply: this.behaviourOf(operation), isWire: !cycles, output: 0 };
      if (operation.kind === 'sync') at(start).sync = action;
      else at(start).starting.push(action);
      if (cycles > 0 && operation.result !== NO_RESULT) at(start + cycles).ending.push(action);
    }
    return [...steps.values()].sort((a, b) => a.state - b.state);
  }

  private behaviourOf({ kind, bits, inputBits, space, port }: Operation): Operator {
    if (port) return this.surroundings.portOf(port, bits) as Operator;
    if (space !== LOCAL_MEMORY) return operatorOf(kind, bits, inputBits);
    const size = Math.ceil(bits / 8);
    if (kind === 'read') {
      return (address) => {
        const bytes = this.bytesAt(Number(address), size);
        return bits > 32
          ? bytes.reduceRight((word, byte) => (word << 8n) | BigInt(byte), 0n)
          : bytes.reduceRight((word, byte) => word * 256 + byte, 0);
      };
    }
    return (address, value) => {
      const bytes = this.bytesAt(Number(address), size);
      for (let at = 0; at < size; at++)
        bytes[at] =
          typeof value === 'number' ? value >>> (8 * at) : Number((value >> BigInt(8 * at)) & 255n);
      return 0;
    };
  }

  private bytesAt(address: number, size: number): Uint8Array {
    if (address < FIRST_ADDRESS || address + size > this.memory.length)
      throw new HardwareFault('an access outside its local arrays and tables');
    return this.memory.subarray(address, address + size);
  }
}
