import type { MemoryLevel, WriteKind } from './level';
import { MemoryRequest, type TimingStep } from './request';

interface Carrier {
  readonly request: MemoryRequest;
  /** A step of the request that caused the write, whose time the write starts from. */
  readonly follow: TimingStep;
  readonly retire: TimingStep;
}

/** Writes that nobody waits for. Each is a request of its own, since it may cause a read below. */
export class PostedWrites {
  /** It serves write after write, until one is postponed. */
  private current: Carrier | undefined = undefined;
  private readonly spare: Carrier[] = [];

  constructor(private readonly lower: MemoryLevel) {}

  write(
    by: MemoryRequest,
    kind: WriteKind,
    address: number,
    size: number,
    from: DataView,
    at: number,
  ): void {
    if (this.lower.absorbsWrites) this.lower.write(by, kind, address, size, from, at);
    else this.carry(by, kind, address, size, from, at);
  }

  private carry(
    by: MemoryRequest,
    kind: WriteKind,
    address: number,
    size: number,
    from: DataView,
    at: number,
  ): void {
    const carrier = (this.current ??= this.spare.pop() ?? this.makeCarrier(by));
    const { request } = carrier;
    request.port = by.port;
    request.access = by.access;
    request.pc = by.pc;
    request.address = address;
    request.size = size;
    request.time = by.time;
    if (by.postponed) {
      request.postpone();
      by.whenTimed(carrier.follow);
    }
    this.lower.write(request, kind, address, size, from, at);
    if (!request.postponed) return;
    this.current = undefined;
    request.whenTimed(carrier.retire);
  }

  private makeCarrier({ port }: MemoryRequest): Carrier {
    const request = new MemoryRequest(port);
    const carrier: Carrier = {
      request,
      follow: (cause) => request.answer(cause.time),
      retire: () => this.spare.push(carrier),
    };
    return carrier;
  }
}
