/** A function as hardware, before it is scheduled. It is plain data, so that an executable can carry it. */
export interface HardwareFunction {
  name: string;
  parameters: Slot[];
  parameterBits: number[];
  /** What the schedule calls each value. A constant is called by its number. */
  names: string[];
  /** Bit patterns, in decimal. */
  constants: [slot: Slot, bits: number, pattern: string][];
  /** The first contents of its private memory, which holds local arrays and constant tables. */
  memory: number[];
  /** The first is the entry. */
  blocks: Block[];
}

/** The number of a value in the data path. */
export type Slot = number;
export const NO_RESULT = -1;

/** Unsigned bit patterns, floats included. Only values wider than 32 bits are `bigint`. */
export type Word = number | bigint;

export interface Operation {
  /** One of `operators.ts`, or an `Effect`. */
  kind: string;
  inputs: Slot[];
  result: Slot;
  bits: number;
  /** The width of the first input, where it differs from the result's. */
  inputBits?: number;
  /** For an effect: what it reads or writes, and the function that the source called. */
  space?: string;
  port?: string;
  line: number;
}

/** `sync` may stall the state machine, and no access to a port moves across it. */
export type Effect = 'read' | 'write' | 'sync';
export const LOCAL_MEMORY = 'memory';
/** The space, and the ports, of accesses to the program's memory. They stall like synchronization. */
export const SHARED_MEMORY = { space: 'shared', read: 'load', write: 'store' } as const;
/** Lower addresses are left unused, so that a null pointer is caught. */
export const FIRST_ADDRESS = 16;

/** The functions through which hardware reaches the component around it, by their names in C. */
export type PortTable = Readonly<Record<string, { effect: Effect; space: string }>>;

/** What the component around a function offers it. */
export interface Target {
  ports: PortTable;
  /** Whether its pointer parameters lead to the program's memory. */
  reachesMemory: boolean;
}

export interface Edge {
  /** Taken if the block's selector has this value. The last edge has none. */
  when?: string;
  to: number;
  /** Register transfers, all at once. */
  moves: [to: Slot, from: Slot][];
}

export interface Block {
  name: string;
  operations: Operation[];
  selector?: Slot;
  /** None, if the function ends here. */
  edges: Edge[];
  returns?: Slot;
}
