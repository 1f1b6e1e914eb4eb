import { InputError } from '../../../common/errors';
import { FIRST_MAILBOX_LR, MAX_MAILBOX_WORDS } from '../isa';
import type { Element, Segment } from './accesses';
import { compute, numberTerm, shifted, strideOf, type Term } from './index-terms';
import {
  FIRST_ARGUMENT,
  guardRow,
  inputRow,
  outputRow,
  outputRows,
  plus,
  resultRegister,
  scalarsOf,
  usesLsu,
} from './layout';
import { LsuListing } from './lsu-listing';
import type { Part, Pipeline, Plan, Range } from './plan';

/** A register that walks through an array. The stride is in bytes, or in a register. */
interface Stream {
  pointer: string;
  stride: number | string;
}

/** Some iterations that are loaded, computed and stored together. */
interface Batch {
  segment: Segment;
  size: number;
  parties: string;
  loop?: Pipeline;
  /** An element with no stream has its address worked out each time. */
  loads: ReadonlyMap<Element, Stream>;
  stores: ReadonlyMap<Element, Stream>;
}

class LsuWriter {
  readonly listing: LsuListing;
  ringWords: number = 0;
  private readonly everyone: string;
  private input: string = '';
  private output: string = '';

  constructor(
    private readonly plan: Plan,
    mailboxWords: number,
  ) {
    this.listing = new LsuListing(plan.kernel.names, FIRST_MAILBOX_LR + mailboxWords);
    this.everyone = Array.from({ length: plan.threads }, (_, thread) => `t${thread}`).join('|');
  }

  write(): void {
    const { listing, plan, everyone } = this;
    const { names, parameters } = plan.kernel;
    const [tag, reply] = [names.fresh('tag'), names.fresh('reply')];
    [tag, reply, ...parameters.map(({ name }) => name)].forEach((name, word) =>
      listing.lines.push(`.name ${name}, lr${FIRST_MAILBOX_LR + word}`),
    );
    [this.input, this.output] = [listing.register('next_in'), listing.register('next_out')];
    const idle = listing.label('idle');
    listing.lines.push('');
    idle.place();
    listing.emit('beq', tag, 0, idle.name);
    for (const register of [tag, this.input, this.output]) listing.emit('mov', register, 0);
    scalarsOf(plan).forEach(({ name }, index) => listing.emit('mov', `dr${index}`, name));
    listing.synchronize(`rls ${everyone}`);
    this.parts(plan.parts);
    listing.lines.push('', '; The threads have finished. Reply.');
    if (plan.result)
      listing.emit('stws', `dr${resultRegister(plan)}`, `4(${reply})`, 1, `wait ${everyone}`);
    listing.emit('sw', 1, `(${reply})`);
    if (!plan.result) listing.synchronize(`wait ${everyone}`);
    listing.emit('jmp', idle.name);
  }

  private parts(parts: readonly Part[]): void {
    for (const part of parts) {
      if (part.kind === 'once' && !usesLsu(part.body)) continue;
      const { line } = part.kind === 'once' ? part.body.statements[0] : part.source;
      this.listing.lines.push(
        '',
        `; ${part.kind === 'once' ? 'From' : 'The loop at'} line ${line}.`,
      );
      this.listing.scoped(() => {
        if (part.kind === 'once') this.once(part.body);
        else if (part.kind === 'outer') this.outer(part, part.parts);
        else this.pipeline(part);
      });
    }
  }

  private once(segment: Segment): void {
    const batch = { segment, size: 1, parties: this.everyone, loads: new Map(), stores: new Map() };
    this.load(batch, 0);
    this.store(batch);
  }

  /** Sets the counter, and returns the register of the first value past its range. */
  private begin({ variable, from, to, inclusive }: Range, wish: string): string {
    const { listing } = this;
    const [counter, end] = [listing.bind(variable.name), listing.register(wish)];
    listing.assign(counter, from);
    listing.assign(end, compute('add', to, numberTerm(+inclusive)));
    return end;
  }

  private outer(range: Range, parts: readonly Part[]): void {
    const { listing } = this;
    const counter = range.variable.name;
    const end = this.begin(range, `${counter}_end`);
    const [top, done] = [listing.label(`each_${counter}`), listing.label(`${counter}_done`)];
    top.place();
    listing.emit(range.unsigned ? 'bgeu' : 'bge', counter, end, done.name);
    this.parts(parts);
    listing.emit('add', counter, counter, range.step);
    listing.emit('jmp', top.name);
    done.place();
  }

  private pipeline(loop: Pipeline): void {
    const { listing } = this;
    const { body: segment, step, doubleBuffer } = loop;
    const counter = loop.variable.name;
    const size = this.plan.threads * loop.unroll;
    const left = this.begin(loop, 'left');
    const [again, drain, rest, single, done] = ['batch', 'drain', 'rest', 'single', 'done'].map(
      (wish) => listing.label(wish),
    );
    listing.emit(loop.unsigned ? 'bgeu' : 'bge', counter, left, done.name);
    listing.emit('sub', left, left, counter);
    const loads = this.openStreams(loop, segment.loads, 'from');
    const stores = this.openStreams(loop, segment.stores, 'to');
    const batch: Batch = { segment, size, parties: this.everyone, loop, loads, stores };
    const usesCounter = loads.size + stores.size < segment.loads.length + segment.stores.length;
    const finish = (finished: Batch): void => {
      this.store(finished);
      if (usesCounter) listing.emit('add', counter, counter, finished.size * step);
      listing.emit('sub', left, left, finished.size * step);
    };
    /** The least that `left` is while so many iterations remain. */
    const room = (iterations: number): number => (iterations - 1) * step + 1;

    if (size > 1) listing.emit('blt', left, room(size), rest.name);
    if (doubleBuffer) {
      this.load(batch, 0);
      listing.emit('blt', left, room(2 * size), drain.name);
      listing.lines.push('; Load the next batch while the threads work on this one.');
    }
    again.place();
    this.load(batch, doubleBuffer ? size : 0);
    finish(batch);
    listing.emit('bge', left, room(doubleBuffer ? 2 * size : size), again.name);
    if (doubleBuffer) {
      drain.place();
      finish(batch);
    }
    if (size > 1) {
      const one = { ...batch, size: 1, parties: 't0' };
      listing.lines.push('; Thread 0 takes what is left over, one iteration at a time.');
      rest.place();
      listing.emit('blt', left, 1, done.name);
      single.place();
      this.load(one, 0);
      finish(one);
      listing.emit('bge', left, 1, single.name);
    }
    done.place();
  }

  private openStreams(
    { variable, step }: Pipeline,
    elements: readonly Element[],
    prefix: string,
  ): Map<Element, Stream> {
    const { listing } = this;
    const streams = new Map<Element, Stream>();
    for (const element of elements) {
      const { array, index, name } = element;
      const words = strideOf(index, variable, step);
      if (words === 'irregular') continue;
      const pointer = listing.address(array, index, listing.register(`${prefix}_${name}`));
      const stride = words === 'fixed' ? listing.register(`${name}_stride`) : 4 * words;
      if (typeof stride === 'string') {
        listing.address(array, shifted(index, variable, step), stride);
        listing.emit('sub', stride, stride, pointer);
      }
      streams.set(element, { pointer, stride });
    }
    return streams;
  }

  /** `ahead` is how many iterations the batch lies past the counter. */
  private load(batch: Batch, ahead: number): void {
    const { segment, size, loads } = batch;
    const words = size * segment.loads.length;
    const buffers = batch.loop?.doubleBuffer ? 2 : 1;
    this.ringWords = Math.max(
      this.ringWords,
      buffers * Math.max(words, size * outputRows(segment)),
    );
    for (const element of segment.loads) {
      const place = (lane: number): string =>
        `ir[${plus(this.input, size * inputRow(segment, element) + lane, '')}]`;
      if (loads.has(element)) this.moveStream(false, place(0), loads.get(element)!, size);
      else
        for (let lane = 0; lane < size; lane++)
          this.listing.scoped(() =>
            this.listing.emit('ldws', place(lane), this.addressOf(batch, element, ahead + lane), 1),
          );
    }
    // A stream would synchronize for each of its words.
    const isCarrier = /^\s*ldws/.test(this.listing.lines.at(-1)!) && words > 0;
    if (isCarrier) this.listing.synchronize(`rls ${batch.parties}`);
    else this.listing.emit('nop', `rls ${batch.parties}`);
    this.advance(loads.values(), size);
    if (words > 0) this.listing.emit('add', this.input, this.input, words);
  }

  private store(batch: Batch): void {
    const { listing } = this;
    const { segment, size, stores, loop } = batch;
    const isStreamed = (element: Element): boolean =>
      stores.has(element) && !element.guard && !loop?.storesOverlap;
    const streamed = segment.stores.filter(isStreamed);
    const isCarrier = streamed.length > 0 && isBurst(stores.get(streamed[0])!, size);
    if (!isCarrier) listing.emit('nop', `wait ${batch.parties}`);
    for (const element of streamed) {
      this.moveStream(
        true,
        this.outputAt(size * outputRow(segment, element)),
        stores.get(element)!,
        size,
      );
      if (isCarrier && element === streamed[0]) listing.synchronize(`wait ${batch.parties}`);
    }
    const others = segment.stores.filter((element) => !isStreamed(element));
    for (let lane = 0; lane < size; lane++) {
      for (const element of others) listing.scoped(() => this.storeOne(batch, element, lane));
      this.advance(
        others.flatMap((element) => stores.get(element) ?? []),
        1,
      );
    }
    this.advance(
      streamed.map((element) => stores.get(element)!),
      size,
    );
    const words = size * outputRows(segment);
    if (words > 0) listing.emit('add', this.output, this.output, words);
  }

  private storeOne(batch: Batch, element: Element, lane: number): void {
    const { listing } = this;
    const { segment, size, stores } = batch;
    const skip = element.guard ? listing.label('unchanged') : undefined;
    if (skip) {
      const flag = listing.temporary();
      listing.emit('mov', flag, this.outputAt(size * guardRow(segment, element) + lane));
      listing.emit('beq', flag, 0, skip.name);
    }
    const pointer = stores.get(element)?.pointer;
    const address = pointer ? `(${pointer})` : this.addressOf(batch, element, lane);
    listing.emit('stws', this.outputAt(size * outputRow(segment, element) + lane), address, 1);
    skip?.place();
  }

  private outputAt(offset: number): string {
    return `or[${plus(this.output, offset, '')}]`;
  }

  private addressOf({ loop }: Batch, { array, index }: Element, lane: number): string {
    const term: Term = loop ? shifted(index, loop.variable, lane * loop.step) : index;
    return `(${this.listing.address(array, term)})`;
  }

  private moveStream(stores: boolean, place: string, stream: Stream, count: number): void {
    const { pointer, stride } = stream;
    if (isBurst(stream, count))
      this.listing.emit(stores ? 'stws' : 'ldws', place, `(${pointer})`, count);
    else this.listing.emit(stores ? 'strs' : 'lds', place, `(${pointer})`, count, stride);
  }

  private advance(streams: Iterable<Stream>, count: number): void {
    const { listing } = this;
    for (const { pointer, stride } of streams) {
      listing.scoped(() => {
        let distance = typeof stride === 'number' ? stride * count : stride;
        if (typeof stride === 'string' && count > 1)
          listing.emit('mul', (distance = listing.temporary()), stride, count);
        if (distance !== 0) listing.emit('add', pointer, pointer, distance);
      });
    }
  }
}

const isBurst = ({ stride }: Stream, count: number): boolean => stride === 4 || count === 1;

/** The LSU's side of a split kernel. `threads` are the names of the hardware's functions. */
export function writeLsuProgram(plan: Plan, hardwareFile: string, threads: string[]): string[] {
  const words = FIRST_ARGUMENT + plan.kernel.parameters.length;
  if (words > MAX_MAILBOX_WORDS)
    throw new InputError(`A mailbox holds ${MAX_MAILBOX_WORDS - FIRST_ARGUMENT} arguments.`);
  const writer = new LsuWriter(plan, words);
  writer.write();
  return [
    `.hardware "${hardwareFile}"`,
    ...threads.map((name) => `.thread ${name}`),
    `.rings ${writer.ringWords}`,
    `.mailbox ${words}`,
    ...writer.listing.lines,
  ];
}
