import { ARENA_PAGES, type Arena } from '../../engine/arena';
import { isFloat } from '../../isa/operations';
import type { Hart } from '../hart/hart';
import { NEVER, Stop } from '../hart/interpreter';
import { interpretWithTraps } from '../hart/traps';
import { FPU_CALL, type Profile } from './convention';
import { DIRECTORY_SLOTS, dispatcherCode, SLOT_BYTES, type Dispatch } from './dispatcher';
import { FUSE } from './fuse-code';
import { findRegion } from './region';
import { regionCode } from './region-code';
import { encodeModule, type WasmFunction } from './wasm';

const HEAT_SLOTS = 4096;
const HEAT_GRAIN_BITS = 6;
/** How long the interpreter goes on in cold code before it looks for a translation again. */
const COLD_STRIDE = 100;
const MAX_REGIONS = 4096;

const slotOf = (pc: number): number => 2 * ((pc >>> 1) & (DIRECTORY_SLOTS - 1));

/** Runs harts of one profile on one edition of code, and translates what they spend their time in. */
export class Translator {
  private dispatch: Dispatch | undefined = undefined;
  private table: WebAssembly.Table | undefined = undefined;
  private directory: Int32Array = new Int32Array(0);
  /** The second word of each block's slot, since blocks may push each other out of the directory. */
  private readonly entries: Map<number, number> = new Map();
  /** Interpreted cycles, by the address at which the interpreter took over. */
  private readonly heat: Int32Array = new Int32Array(HEAT_SLOTS);
  private running!: Hart;

  /** Without a profile it only interprets. */
  constructor(
    private readonly arena: Arena,
    private profile: Profile | undefined,
    private readonly threshold: number,
  ) {}

  /** Takes a snapshot, and starts instructions for `budget` cycles. */
  run(hart: Hart, budget: number): Stop {
    const { dispatch } = this;
    this.running = hart;
    if (!dispatch) {
      hart.takeSnapshot();
      hart.beginRun();
      return this.finishRun(hart, budget, Stop.Handover);
    }
    const stop = dispatch(hart.address, budget, 1);
    return stop === Stop.Access ? stop : this.finishRun(hart, budget, stop);
  }

  private finishRun(hart: Hart, budget: number, firstStop: Stop): Stop {
    let stop = firstStop;
    for (let stride = 0; stop === Stop.Handover; stride = COLD_STRIDE) {
      const { pc, elapsed } = hart;
      const slot = (pc >>> HEAT_GRAIN_BITS) & (HEAT_SLOTS - 1);
      if (this.heat[slot] >= this.threshold && this.provide(hart, pc)) {
        this.heat[slot] = 0;
      } else {
        stop = interpretWithTraps(hart, budget, elapsed + stride);
        this.heat[slot] = Math.min(this.heat[slot] + hart.elapsed - elapsed, this.threshold);
      }
      if (stop === Stop.Handover && this.dispatch) stop = this.dispatch(hart.address, budget, 0);
    }
    // Translated code stops at a block that does not fit whole.
    return stop === Stop.Deadline && hart.elapsed < budget
      ? interpretWithTraps(hart, budget, NEVER)
      : stop;
  }

  /** Puts an address in the directory. Returns false if it was there, or cannot be. */
  private provide(hart: Hart, pc: number): boolean {
    if (!this.dispatch) this.start();
    if (!this.profile || this.directory[slotOf(pc)] === ((pc + 1) | 0)) return false;
    if (this.entries.has(pc)) this.list(pc);
    else if (this.table!.length < MAX_REGIONS && hart.code.isDecoded(pc))
      this.translate(hart, pc, this.profile);
    else return false;
    return true;
  }

  private start(): void {
    if (!this.profile) return;
    const bytes = this.arena.allocate(DIRECTORY_SLOTS * SLOT_BYTES);
    if (!this.arena.holds(bytes)) {
      this.profile = undefined;
      return;
    }
    this.directory = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    this.table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
    this.dispatch = this.compile(dispatcherCode(this.profile, bytes.byteOffset)) as Dispatch;
  }

  private translate({ code }: Hart, entry: number, profile: Profile): void {
    const blocks = findRegion(code, entry, profile.fetchHits.lineShift, (pc) =>
      this.entries.has(pc),
    );
    const fuses = blocks.some((block) => block.some(({ op }) => isFloat(op)));
    const main = this.compile([regionCode(blocks, profile), ...(fuses ? [FUSE] : [])]);
    const region = this.table!.grow(1, main);
    blocks.forEach(([{ pc }], index) => {
      this.entries.set(pc, region | (index << 16));
      this.list(pc);
    });
    this.list(entry);
  }

  private list(pc: number): void {
    this.directory[slotOf(pc)] = pc + 1;
    this.directory[slotOf(pc) + 1] = this.entries.get(pc)!;
  }

  private compile(functions: readonly WasmFunction[]): unknown {
    const bytes = encodeModule({ memoryPages: ARENA_PAGES, imported: FPU_CALL, functions });
    const host = {
      memory: this.arena.memory!,
      table: this.table!,
      call: (fields: number, code: number): number => +this.running.fpu.execute(fields, code),
    };
    return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host }).exports.main;
  }
}
