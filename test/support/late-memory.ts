import { CATALOGUE } from '@core/catalogue';
import { MainMemory } from '@core/machine/memory/main-memory';
import { Catalogue } from '@core/machine/system/catalogue';

/** A memory that keeps the time of each read to itself until the cycle before the data comes. */
export class LateMemory extends MainMemory {
  /** Every read, as it reached the memory. */
  seen = [];
  answers = 0;
  owed = [];

  /** `extra` gives the cycles that an address takes beyond the latency. */
  constructor(spec, random, scheduler, extra = () => 0) {
    super(spec, random);
    Object.assign(this, { scheduler, extra, id: scheduler.add(this) });
  }

  read(by, intent, address, ...rest) {
    const before = by.time;
    const grant = super.read(by, intent, address, ...rest);
    const cycles = by.time - before + this.extra(address);
    by.time = before;
    this.seen.push({ access: by.access, address: by.address, pc: by.pc });
    by.whenTimed(this.accept, cycles);
    return grant;
  }

  accept = (by, cycles) => {
    const time = by.time + cycles;
    if (time - 1 <= this.scheduler.now) {
      by.time = time;
      return;
    }
    by.postpone();
    this.owed.push({ by, time });
    this.scheduler.wakeNoLaterThan(this.id, time - 1);
  };

  act() {
    const [{ by, time }] = this.owed.sort((a, b) => a.time - b.time).splice(0, 1);
    this.answers++;
    by.answer(time);
    this.scheduler.wake(this.id, Math.min(...this.owed.map((each) => each.time - 1)));
  }
}

const lateDefinition = (definition) => ({
  ...definition,
  build: (context) => {
    const { spec, random } = definition.build(context);
    return new LateMemory(spec, random, context.machine.scheduler);
  },
});

/** Every component, with a late memory in place of the usual one. */
export const LATE_CATALOGUE = new Catalogue(
  CATALOGUE.mechanisms.map((mechanism) => ({
    ...mechanism,
    components: mechanism.components.map((each) =>
      each.type === 'memory' ? lateDefinition(each) : each,
    ),
  })),
);
