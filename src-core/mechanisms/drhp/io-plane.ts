import { BURST_BYTES, type Process } from '../../compile/hardware/bus-master';
import { HardwareFault } from '../../compile/hardware/state-machine';
import { CallFailure } from '../../machine/os/errno';
import type { Kernel } from '../../machine/os/kernel';
import type { Engine, Job } from './engine';
import { finishExecution, type Fabric } from './jobs';
import type { LogicalPlane } from './plane-table';

/** The words of a `cw_io`. */
const [DESCRIPTOR, BUFFER, LENGTH, WORDS] = [0, 1, 2, 3];

/** Moves bytes between memory and one of the program's open files, and notes how many in `length`. */
export function ioJob(
  { spec, timeline }: Fabric,
  kernel: Kernel,
  owner: LogicalPlane,
  name: string,
  parameters: number,
  command: string,
): Job {
  function* move(engine: Engine, request: Uint32Array): Process<number> {
    const file = kernel.descriptors.get(request[DESCRIPTOR]);
    let moved = 0;
    while (moved < request[LENGTH]) {
      const at = request[BUFFER] + moved;
      const most = Math.min(request[LENGTH] - moved, BURST_BYTES - (at % BURST_BYTES));
      const bytes = name === 'read' ? file.read(most) : yield* engine.read(at, most);
      if (bytes.length === 0) break;
      yield Math.ceil(bytes.length / spec.ioBandwidth);
      if (name === 'read') yield* engine.write(at, bytes);
      else file.write(bytes);
      moved += bytes.length;
    }
    return moved;
  }

  return {
    describe: () => `${name} on the I/O plane (called by ${command})`,
    *run(engine): Process {
      timeline.begin(spec.planes, 'executing', [command, name]);
      const request = new Uint32Array((yield* engine.read(parameters, 4 * WORDS)).buffer);
      try {
        const moved = yield* move(engine, request);
        yield* engine.write(parameters + 4 * LENGTH, new Uint8Array(Uint32Array.of(moved).buffer));
        finishExecution(owner, name, moved);
      } catch (error) {
        if (!(error instanceof CallFailure)) throw error;
        throw new HardwareFault(`it cannot ${name} file descriptor ${request[DESCRIPTOR] | 0}`);
      }
      timeline.end(spec.planes);
      timeline.trace?.returned(spec.planes, name);
    },
  };
}
