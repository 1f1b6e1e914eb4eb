import type { Table } from '../../machine/engine/metrics';
import type { Box } from './box';
import type { Configuration } from './configuration';
import type { Engine } from './engine';
import { planeName } from './procedure';

/** A physical plane, with its entry in the control plane's table. */
export interface PhysicalPlane {
  /** From 0. */
  readonly number: number;
  readonly engine: Engine;
  /** Absent while the entry is not valid. */
  owner?: LogicalPlane;
  loading: boolean;
  executing: boolean;
}

export class LogicalPlane {
  /** The design of its latest Ldplane. */
  design: Configuration | undefined = undefined;
  /** In their order of execution. None, while it has had to give them up. */
  planes: PhysicalPlane[] = [];
  /** The status register: what each function returned last. */
  readonly results: Map<string, number> = new Map();
  lastResult: number = 0;
  /** Commands that it has been given and has not finished. */
  loads: number = 0;
  executions: number = 0;
  /** The number of the command that last executed on it. None since its design was loaded, if 0. */
  lastUse: number = 0;

  constructor(readonly number: number) {}

  get isIdle(): boolean {
    return this.loads + this.executions === 0;
  }
}

/** Maps logical planes to physical ones. */
export class PlaneTable {
  readonly logical: Map<number, LogicalPlane> = new Map();

  constructor(readonly planes: readonly PhysicalPlane[]) {}

  get isIdle(): boolean {
    return [...this.logical.values()].every(({ isIdle }) => isIdle);
  }

  find(number: number): LogicalPlane {
    if (!this.logical.has(number)) this.logical.set(number, new LogicalPlane(number));
    return this.logical.get(number)!;
  }

  /**
   * Gives a logical plane as many planes as its design spans, if they can be had now: free ones, and
   * then those of idle designs, least recently used first. Designs that have not run yet are given
   * up last, and only if `urgent`.
   */
  allocate(owner: LogicalPlane, urgent: boolean): boolean {
    const { span } = owner.design!;
    const age = ({ lastUse }: LogicalPlane): number => lastUse || Number.MAX_SAFE_INTEGER;
    const victims = [...this.logical.values()]
      .filter((other) => other.isIdle && other.planes.length > 0 && (urgent || other.lastUse > 0))
      .sort((a, b) => age(a) - age(b));
    const free = (): PhysicalPlane[] => this.planes.filter((plane) => !plane.owner);
    if (free().length + victims.flatMap(({ planes }) => planes).length < span) return false;
    while (free().length < span) this.release(victims.shift()!);
    owner.planes = free().slice(0, span);
    for (const plane of owner.planes) plane.owner = owner;
    return true;
  }

  release(owner: LogicalPlane): void {
    for (const plane of owner.planes) plane.owner = undefined;
    owner.planes = [];
  }

  table(box: Box): Table {
    return {
      title: 'DRHP: plane table at the end',
      columns: [
        'Plane',
        'Logical',
        'Design',
        'Valid',
        'Executing',
        'Loading',
        'Multi-plane',
        'Order',
        'Full',
      ],
      rows: this.planes.map((plane) => {
        const { number, owner, executing, loading } = plane;
        return [
          `PP${number + 1}`,
          owner ? planeName(owner.number) : null,
          owner?.design!.name ?? null,
          ...[!!owner, executing, loading, (owner?.planes.length ?? 0) > 1].map(Number),
          owner ? owner.planes.indexOf(plane) + 1 : null,
          Number(box.holdsWordOf(number)),
        ];
      }),
    };
  }
}
