import type { Target } from './request';
import { allSteps, listsIn, threadsBelow, type Channel, type Step } from './steps';

/** For each thread, the last of its events that is known to have happened. */
type Clock = number[];

const latest = (...clocks: Clock[]): Clock =>
  clocks[0].map((_, thread) => Math.max(...clocks.map((clock) => clock[thread])));

/**
 * Drops the guard of each channel whose uses other messages keep apart. Between two uses, the
 * whole rest of its list of steps runs, so it is enough to follow the list twice.
 *
 * In memory and on the network, the writer must not overwrite an unread value. A synchronizing
 * variable blocks such a write itself, but lets a fast reader take another's turn.
 */
export function dropNeedlessGuards(steps: readonly Step[], threads: number, target: Target): void {
  followTwice(steps, threads, target);
  for (const step of allSteps(steps)) {
    // A loop's head runs between any two runs of its body, but not the other way round.
    const lists =
      step.kind === 'repeat' ? [[...step.head, ...step.body], step.head] : listsIn(step);
    for (const list of lists) followTwice(list, threads, target);
  }
}

function followTwice(steps: readonly Step[], threads: number, target: Target): void {
  const clocks = threadsBelow(threads).map((): Clock => new Array<number>(threads).fill(0));
  const sent = new Map<Channel, Clock>();
  const read = new Map<Channel, Clock[]>();
  for (const step of [...steps, ...steps]) {
    if (step.kind !== 'send' && step.kind !== 'receive') continue;
    const { channel } = step;
    const { from, readers } = channel;
    const earlier = read.get(channel);
    const isPastReads = (thread: number): boolean =>
      readers.every((reader, at) => clocks[thread][reader] >= earlier![at][reader]);
    if (step.kind === 'send') {
      if (earlier && target !== 'tsvm') channel.guarded = !isPastReads(from);
      sent.set(channel, (clocks[from] = latest(clocks[from], ...(earlier ?? []))));
      continue;
    }
    if (earlier && target === 'tsvm') channel.guarded = !readers.every(isPastReads);
    for (const reader of readers) {
      clocks[reader] = latest(clocks[reader], sent.get(channel)!);
      clocks[reader][reader]++;
    }
    read.set(
      channel,
      readers.map((reader) => clocks[reader]),
    );
  }
}
