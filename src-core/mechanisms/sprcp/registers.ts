import { HardwareFault } from '../../compile/hardware/state-machine';
import type { SharedFile } from './isa';

export interface RegisterSpec {
  ringSize: number;
  dataRegisters: number;
  addressRegisters: number;
  banks: number;
  bankPorts: number;
}

/** The registers between the LSU and the EXU. */
export class Registers {
  /** The condition flags, which are also the LSU's last register. */
  flags: number = 0;
  readonly files: Readonly<Record<SharedFile, Uint32Array>>;
  /** Each bank's next free port, counting `bankPorts` for every cycle. */
  private readonly nextPort: Float64Array;

  constructor(private readonly spec: RegisterSpec) {
    this.files = {
      ir: new Uint32Array(spec.ringSize),
      or: new Uint32Array(spec.ringSize),
      dr: new Uint32Array(spec.dataRegisters),
      ar: new Uint32Array(spec.addressRegisters),
    };
    this.nextPort = new Float64Array(spec.banks);
  }

  read(file: SharedFile, index: number): number {
    return this.files[file][this.checked(file, index)];
  }

  write(file: SharedFile, index: number, value: number): void {
    this.files[file][this.checked(file, index)] = value;
  }

  /** Takes a port of a data register's bank for a thread. Returns the cycles until one is free. */
  claimBank(index: number, now: number): number {
    const { banks, bankPorts } = this.spec;
    const port = Math.max(this.nextPort[index % banks], now * bankPorts);
    this.nextPort[index % banks] = port + 1;
    return Math.floor(port / bankPorts) - now;
  }

  private checked(file: SharedFile, index: number): number {
    const { length } = this.files[file];
    if (file === 'ir' || file === 'or') return index & (length - 1);
    if (index >>> 0 < length) return index >>> 0;
    const name = file.toUpperCase();
    throw new HardwareFault(`there is no ${name}${index | 0}; the last is ${name}${length - 1}`);
  }
}
