import type { Random } from '../../machine/engine/random';
import { NO_TAG } from './tag';
import { Variable } from './variable';

export class Entry extends Variable {
  tag: number = NO_TAG;
  /** The NR flag. */
  noReplace: boolean = false;
  /** The AC flag is set while this is the present ageing period. */
  accessedIn: number = -1;
  /** Its value has been asked for, and has not come. */
  loading: boolean = false;
}

/** The fully associative entries of one TSVM cache, and the choice of which to replace. */
export class CacheEntries {
  readonly all: readonly Entry[];
  private readonly byTag: Map<number, Entry> = new Map();
  private readonly unused: Entry[];

  constructor(
    size: number,
    private readonly ageingPeriod: number,
    private readonly random: Random,
  ) {
    this.all = Array.from({ length: size }, () => new Entry());
    this.unused = this.all.toReversed();
  }

  find(tag: number): Entry | undefined {
    return this.byTag.get(tag);
  }

  touch(entry: Entry, now: number): void {
    entry.accessedIn = Math.floor(now / this.ageingPeriod);
  }

  /**
   * The entry to use next: an unused one, else an empty one, else one in use. Within the last two,
   * it is drawn from those whose access flag is clear, or from all if there are none.
   */
  victim(now: number): Entry | undefined {
    if (this.unused.length > 0) return this.unused.at(-1);
    const period = Math.floor(now / this.ageingPeriod);
    let best = Infinity;
    let candidates = 0;
    for (const entry of this.all) {
      const rank = rankOf(entry, period);
      if (rank < best) candidates = 0;
      if (rank <= best) candidates++;
      best = Math.min(best, rank);
    }
    if (best === Infinity) return undefined;
    let skipped = this.random.below(candidates);
    for (const entry of this.all)
      if (rankOf(entry, period) === best && skipped-- === 0) return entry;
    return undefined;
  }

  /** Empties the entry that `victim` has just returned, and gives it a tag, or none. */
  assign(entry: Entry, tag: number): void {
    if (entry === this.unused.at(-1)) this.unused.pop();
    this.wipe(entry);
    entry.tag = tag;
    if (tag !== NO_TAG) this.byTag.set(tag, entry);
  }

  drop(entry: Entry): void {
    this.wipe(entry);
    this.unused.push(entry);
  }

  private wipe(entry: Entry): void {
    this.byTag.delete(entry.tag);
    entry.clear();
    entry.tag = NO_TAG;
    entry.noReplace = entry.loading = false;
    entry.accessedIn = -1;
  }
}

function rankOf(entry: Entry, period: number): number {
  if (entry.noReplace) return Infinity;
  return (entry.empty ? 0 : 2) + (entry.accessedIn === period ? 1 : 0);
}
