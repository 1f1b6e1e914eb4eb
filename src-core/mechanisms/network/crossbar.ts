import type { Agent, Scheduler } from '../../machine/engine/scheduler';
import type { Tracer } from '../../machine/engine/trace';
import { ADDRESS_BITS, beatsFor, type NetworkSpec } from './spec';
import { LOCAL_BITS, MAX_CHILDREN } from './topology';
import { Switching, SWITCHING_STATES, TransferLane } from './trace';
import { LinkMeter, type Inlet, type Transfer } from './transfer';

const NONE = -1;

/** A switch's input: its address decoder, which keeps a request until the transfer is over. */
export class SwitchInput implements Inlet {
  readonly meter: LinkMeter = new LinkMeter();
  transfer: Transfer | undefined = undefined;
  output: number = NONE;
  /** The cycle in which the whole address is there. */
  decodedAt: number = 0;
  connected: boolean = false;

  constructor(
    private readonly crossbar: Crossbar,
    readonly port: number,
    readonly trace: TransferLane<Switching> | undefined,
  ) {}

  request(transfer: Transfer, time: number): void {
    const { crossbar } = this;
    this.transfer = transfer;
    this.output = crossbar.decode(transfer.targetAddress);
    this.decodedAt = time + crossbar.addressBeats - 1;
    transfer.standsAt = this;
    this.trace?.enter(Switching.Decoding, time, transfer);
    this.trace?.enter(Switching.Waiting, this.decodedAt + 1, transfer);
    crossbar.arbitrateAt(this.decodedAt);
  }

  carry(from: number, until: number): void {
    this.meter.carry(from, until);
    this.trace?.enter(Switching.Carrying, from, this.transfer!);
    this.trace?.rest(until);
    this.crossbar.outlets[this.output].carry(from, until);
  }

  release(): void {
    this.crossbar.outlets[this.output].release();
    this.crossbar.disconnect(this);
    this.transfer = undefined;
    this.connected = false;
  }

  obstacle(): [Transfer, string] | undefined {
    return this.crossbar.obstacleOf(this);
  }

  isWaiting(now: number): boolean {
    return this.transfer !== undefined && !this.connected && this.decodedAt <= now;
  }
}

/**
 * A leaf or root switch. A request granted in one cycle leaves it in the next; `ack`, `val` and the
 * data then cross its selectors within a cycle.
 */
export class Crossbar implements Agent {
  readonly inputs: readonly SwitchInput[];
  /** What each output leads to. */
  readonly outlets: Inlet[] = [];
  /** The port after the children's, if the switch has a parent. */
  readonly uplink: number;
  readonly addressBeats: number;
  /** For each output, the input that is connected to it. */
  private readonly owners: Int8Array;
  /** The input with priority: for each output, or with deadlock avoidance for the whole switch. */
  private readonly favoured: Int8Array;
  private readonly avoids: boolean;
  private readonly id: number;

  /** `cluster` is a leaf's half of the address; the root has none. */
  constructor(
    readonly name: string,
    private readonly cluster: number | undefined,
    children: number,
    hasParent: boolean,
    private readonly spec: NetworkSpec,
    private readonly scheduler: Scheduler,
    tracer: Tracer | undefined,
  ) {
    const ports = children + (hasParent ? 1 : 0);
    this.inputs = Array.from({ length: ports }, (_, port) => {
      const lane = port === children ? `${name} uplink` : `${name} port ${port}`;
      return new SwitchInput(
        this,
        port,
        tracer && new TransferLane(tracer, lane, 'Switch ports', SWITCHING_STATES),
      );
    });
    this.uplink = hasParent ? children : NONE;
    this.addressBeats = beatsFor(ADDRESS_BITS, spec);
    this.owners = new Int8Array(ports).fill(NONE);
    this.favoured = new Int8Array(ports);
    this.avoids = spec.duplex === 'half' && spec.avoidance;
    this.id = scheduler.add(this);
  }

  decode(address: number): number {
    const cluster = address >> LOCAL_BITS;
    if (this.cluster === undefined) return cluster;
    return cluster === this.cluster ? address & (MAX_CHILDREN - 1) : this.uplink;
  }

  arbitrateAt(time: number): void {
    this.scheduler.wakeNoLaterThan(this.id, time);
  }

  disconnect(input: SwitchInput): void {
    this.owners[input.output] = NONE;
    this.arbitrateAt(this.scheduler.now + 1);
  }

  act(): void {
    const { now } = this.scheduler;
    if (this.avoids) this.grantPairsOfPorts(now);
    else this.grantOutputs(now);
    for (const input of this.inputs) if (input.decodedAt > now) this.arbitrateAt(input.decodedAt);
  }

  obstacleOf(input: SwitchInput): [Transfer, string] | undefined {
    const owner = this.owners[input.output];
    const holder = owner === NONE ? this.oncoming(input) : this.inputs[owner];
    if (!holder?.transfer) return undefined;
    const what = owner === NONE || input.output === this.uplink ? 'the uplink' : 'an output';
    return [
      holder.transfer,
      `needs ${what} of ${this.name}, which PE ${holder.transfer.source} holds`,
    ];
  }

  /** Without avoidance, each free output has an arbiter that knows nothing of the others. */
  private grantOutputs(now: number): void {
    const { inputs, owners } = this;
    let wanted = 0;
    for (const input of inputs) if (input.isWaiting(now)) wanted |= 1 << input.output;
    for (let output = 0; output < inputs.length; output++) {
      if ((wanted & (1 << output)) === 0) continue;
      for (let step = 0; step < inputs.length && owners[output] === NONE; step++) {
        const input = inputs[(this.favoured[output] + step) % inputs.length];
        if (input.output !== output || !input.isWaiting(now) || this.oncoming(input)) continue;
        this.connect(input, now);
        this.favour(output, input.port + 1);
      }
    }
  }

  /** In half duplex, the connection that has the uplink the other way round. */
  private oncoming(input: SwitchInput): SwitchInput | undefined {
    const { inputs, uplink } = this;
    if (this.spec.duplex === 'full' || uplink === NONE) return undefined;
    if (input.output === uplink) return inputs[uplink].connected ? inputs[uplink] : undefined;
    const climber = this.owners[uplink];
    return input.port === uplink && climber !== NONE ? inputs[climber] : undefined;
  }

  /**
   * With avoidance, a request gets its own port and its target's together, or neither. The first in
   * priority reserves its two while it waits, so that it cannot be overtaken for ever.
   */
  private grantPairsOfPorts(now: number): void {
    const { inputs } = this;
    let taken = this.admitFromRoot(now);
    for (const input of inputs) if (input.connected) taken |= portsOf(input);
    const start = this.favoured[0];
    let isFirst = true;
    for (let step = 0; step < inputs.length; step++) {
      const input = inputs[(start + step) % inputs.length];
      if (input.port === this.uplink || !input.isWaiting(now)) continue;
      const isFree = (taken & portsOf(input)) === 0;
      if (isFree) this.connect(input, now);
      if (isFree || isFirst) taken |= portsOf(input);
      if (isFirst) this.favour(0, isFree ? input.port + 1 : input.port);
      // Another request becomes the first in the next cycle.
      if (isFirst && isFree) this.arbitrateAt(now + 1);
      isFirst = false;
    }
  }

  /**
   * A request from the root goes before all others. The root has given it the link, so a connection
   * up that link cannot have been acknowledged, and lends its ports. Returns the ports it claims.
   */
  private admitFromRoot(now: number): number {
    const { inputs, uplink } = this;
    if (uplink === NONE || !inputs[uplink].isWaiting(now)) return 0;
    const input = inputs[uplink];
    const target = inputs[input.output];
    const sendsLocally = target.connected && target.output !== uplink;
    if (this.owners[input.output] === NONE && !sendsLocally) this.connect(input, now);
    return portsOf(input);
  }

  private favour(arbiter: number, port: number): void {
    if (this.spec.priority === 'rotating') this.favoured[arbiter] = port % this.inputs.length;
  }

  private connect(input: SwitchInput, now: number): void {
    const transfer = input.transfer!;
    input.connected = true;
    input.trace?.enter(Switching.Connected, now + 1, transfer);
    this.owners[input.output] = input.port;
    transfer.switchWait += now - input.decodedAt;
    this.outlets[input.output].request(transfer, now + 1);
  }
}

function portsOf({ port, output }: SwitchInput): number {
  return (1 << port) | (1 << output);
}
