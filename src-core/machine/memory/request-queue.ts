import type { MemoryRequest } from './request';

const comesBefore = (one: MemoryRequest, other: MemoryRequest): boolean =>
  one.arrival < other.arrival || (one.arrival === other.arrival && one.port.node < other.port.node);

/** Requests in the order of their arrival, and then of their nodes. They are their own links. */
export class RequestQueue {
  first: MemoryRequest | undefined = undefined;

  add(request: MemoryRequest, arrival: number): void {
    request.arrival = arrival;
    let before: MemoryRequest | undefined = undefined;
    let after = this.first;
    while (after !== undefined && !comesBefore(request, after)) {
      before = after;
      after = after.nextInQueue;
    }
    request.nextInQueue = after;
    if (before === undefined) this.first = request;
    else before.nextInQueue = request;
  }

  remove(request: MemoryRequest): void {
    if (this.first === request) {
      this.first = request.nextInQueue;
      return;
    }
    let before = this.first!;
    while (before.nextInQueue !== request) before = before.nextInQueue!;
    before.nextInQueue = request.nextInQueue;
  }

  *[Symbol.iterator](): Generator<MemoryRequest> {
    for (let each = this.first; each !== undefined; each = each.nextInQueue) yield each;
  }
}
