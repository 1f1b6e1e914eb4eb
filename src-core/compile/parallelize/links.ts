import { isFloating, SIZES } from '../c/types';
import type { Target } from './request';
import type { Channel } from './steps';

/** How a target spells messages. */
export interface Link {
  /** Definitions for the top of the program. Ask once all messages are spelled. */
  support(): string;
  /** Whether the target has room for all the channels so far. */
  fits(): boolean;
  send(channel: Channel, value?: string): string[];
  /** An expression, which has the value if the channel carries one. */
  receive(channel: Channel, thread: number): string;
  /** For a target that counts how often each list of steps has run. */
  rounds?: {
    /** Opens a list with these channels. */
    begin(channels: readonly Channel[], thread: number): string[];
    /** The thread's counters, which must last from call to call. */
    counters(thread: number): string[];
  };
}

/** The entries of a TCSMII by default, and the flags of a PE. */
export const CAPACITY = 256;

function numbering<Key>(): { numberOf: (key: Key) => number; count: () => number } {
  const numbers = new Map<Key, number>();
  return {
    numberOf: (key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1,
    count: () => numbers.size,
  };
}

const carrierOf = (type: string = 'int'): string =>
  isFloating(type) ? type : SIZES[type] === 8 ? 'u64' : 'u32';
const narrowed = (type: string | undefined, value: string): string =>
  type && !isFloating(type) ? `(${type})${value}` : value;

const VALUE = `union par_value {
  uint32_t u32;
  uint64_t u64;
  float f32;
  double f64;
};`;

const fieldOf = (type?: string): string =>
  ({ float: 'f32', double: 'f64' })[carrierOf(type)] ?? carrierOf(type);
const wrapped = (type: string | undefined, value: string): string =>
  `(union par_value){.${fieldOf(type)} = ${value}}`;

const START_THREAD = `// Declared here so that no header's names can clash with the program's.
int par_create(void *thread, const void *attributes, void *(*work)(void *), void *argument) __asm__("pthread_create");

static inline void par_start(void *(*work)(void *)) {
  void *thread;
  if (par_create(&thread, 0, work, 0) != 0) __builtin_abort();
}`;

function variableLink(): Link {
  const { numberOf, count } = numbering<Channel>();
  const suffix = ({ type }: Channel): string =>
    carrierOf(type) === 'u32' ? '' : `_${carrierOf(type)}`;
  return {
    support: () => `#include <corewright.h>\n\n${START_THREAD}`,
    fits: () => count() <= CAPACITY,
    send: (channel, value = '0') => [
      `cw_sv_store${suffix(channel)}(${numberOf(channel)}, ${value}, ${channel.readers.length}, ${Number(channel.guarded && channel.readers.length > 1)});`,
    ],
    receive: (channel) =>
      narrowed(channel.type, `cw_sv_load${suffix(channel)}(${numberOf(channel)})`),
  };
}

const involves = ({ from, readers }: Channel, thread: number): boolean =>
  from === thread || readers.includes(thread);

function flagLink(): Link {
  const { numberOf, count } = numbering<Channel>();
  const roundOf = new Map<Channel, string>();
  const bits = (threads: number[]): string =>
    `0x${threads.reduce((mask, thread) => mask | (1 << thread), 0).toString(16)}`;
  return {
    support: () => `#include <stdint.h>

${START_THREAD}

${VALUE}

// A value shares a cache line with its flag. Where other messages keep the writer behind its readers,
// the flag is the number of the round. Elsewhere it has a bit for each reader, which that one clears.
static struct {
  _Alignas(64) union par_value value;
  uint32_t flag;
} par_slots[${count()}];

static inline void par_await_readers(int slot) {
  while (__atomic_load_n(&par_slots[slot].flag, __ATOMIC_ACQUIRE)) {}
}

static inline void par_post(int slot, uint32_t flag) {
  __atomic_store_n(&par_slots[slot].flag, flag, __ATOMIC_RELEASE);
}

static inline union par_value par_read(int slot, uint32_t round) {
  while (__atomic_load_n(&par_slots[slot].flag, __ATOMIC_ACQUIRE) != round) {}
  return par_slots[slot].value;
}

static inline union par_value par_take(int slot, uint32_t reader, uint32_t readers) {
  while (!(__atomic_load_n(&par_slots[slot].flag, __ATOMIC_ACQUIRE) & reader)) {}
  union par_value value = par_slots[slot].value;
  if (reader == readers) par_post(slot, 0);
  else __atomic_fetch_and(&par_slots[slot].flag, ~reader, __ATOMIC_RELEASE);
  return value;
}`,
    fits: () => true,
    rounds: {
      begin(channels, thread) {
        const counted = channels.filter(({ guarded }) => !guarded);
        for (const channel of counted) roundOf.set(channel, `par_round_${numberOf(counted[0])}`);
        return counted.some((channel) => involves(channel, thread))
          ? [`${roundOf.get(counted[0])}++;`]
          : [];
      },
      counters: (thread) => [
        ...new Set(
          [...roundOf].filter(([channel]) => involves(channel, thread)).map(([, name]) => name),
        ),
      ],
    },
    send(channel, value) {
      const slot = numberOf(channel);
      return [
        ...(channel.guarded ? [`par_await_readers(${slot});`] : []),
        ...(value ? [`par_slots[${slot}].value.${fieldOf(channel.type)} = ${value};`] : []),
        `par_post(${slot}, ${roundOf.get(channel) ?? bits(channel.readers)});`,
      ];
    },
    receive(channel, thread) {
      const take = roundOf.has(channel)
        ? `par_read(${numberOf(channel)}, ${roundOf.get(channel)})`
        : `par_take(${numberOf(channel)}, ${bits([thread])}, ${bits(channel.readers)})`;
      return channel.type ? narrowed(channel.type, `${take}.${fieldOf(channel.type)}`) : take;
    },
  };
}

const networkSupport = (slots: number, threads: number): string => `#include <corewright.h>

${VALUE}

static union par_value par_slots[${slots}];
static char par_used[${slots}];

// A receipt is the flag by which the reader says that the slot is free again. -1 means none is needed.
static inline void par_send(int pe, int slot, int flag, int receipt, union par_value value, int words) {
  if (receipt >= 0 && par_used[slot]) cw_wait(receipt);
  if (receipt >= 0) par_used[slot] = 1;
  par_slots[slot] = value;
  cw_send(pe, &par_slots[slot], &par_slots[slot], words, flag);
}

static inline union par_value par_receive(int pe, int slot, int flag, int receipt) {
  cw_wait(flag);
  union par_value value = par_slots[slot];
  if (receipt >= 0) cw_send(pe, par_slots, par_slots, 0, receipt);
  return value;
}

// Blocks use the flag that has the other PE's number. The receiver first says where they go. Sends
// move whole words, so bytes and shorts go through a buffer.
static void *par_places[${threads}];
static uint32_t par_buffer[64];

static inline void par_send_words(int pe, const void *from, int words) {
  cw_wait(pe);
  cw_send(pe, from, par_places[pe], words, cw_pe_id());
  cw_send_flush();
}

static inline void par_receive_words(int pe, void *to) {
  void **place = &par_places[cw_pe_id()];
  *place = to;
  cw_send(pe, place, place, 1, cw_pe_id());
  cw_wait(pe);
}

static inline void par_send_bytes(int pe, const void *from, unsigned size) {
  for (unsigned at = 0; at < size; at += sizeof par_buffer) {
    unsigned part = size - at < sizeof par_buffer ? size - at : sizeof par_buffer;
    __builtin_memcpy(par_buffer, (const char *)from + at, part);
    par_send_words(pe, par_buffer, (part + 3) / 4);
  }
}

static inline void par_receive_bytes(int pe, void *to, unsigned size) {
  for (unsigned at = 0; at < size; at += sizeof par_buffer) {
    par_receive_words(pe, par_buffer);
    __builtin_memcpy((char *)to + at, par_buffer, size - at < sizeof par_buffer ? size - at : sizeof par_buffer);
  }
}

// Declares the list of the elements of an array that this PE has changed and not yet passed on.
#define PAR_CHANGES(name, type, length)                                    \\
  static struct {                                                          \\
    int count;                                                             \\
    struct { int at; type value; } list[length];                           \\
  } name, name##_in;                                                       \\
  static char name##_listed[length];                                       \\
  static inline void name##_note(int at) {                                 \\
    if (!name##_listed[at]) name.list[name.count++].at = at;               \\
    name##_listed[at] = 1;                                                 \\
  }                                                                        \\
  static inline void name##_forget(void) {                                 \\
    while (name.count > 0) name##_listed[name.list[--name.count].at] = 0;  \\
  }                                                                        \\
  static inline void name##_send(int pe, const type *array) {              \\
    for (int k = 0; k < name.count; k++)                                   \\
      name.list[k].value = array[name.list[k].at];                         \\
    par_send_words(pe, &name, ((char *)&name.list[name.count] - (char *)&name) / 4); \\
  }                                                                        \\
  static inline void name##_receive(int pe, type *array) {                 \\
    par_receive_words(pe, &name##_in);                                     \\
    for (int k = 0; k < name##_in.count; k++)                              \\
      array[name##_in.list[k].at] = name##_in.list[k].value;               \\
  }`;

function networkLink(threads: number): Link {
  const channels = numbering<Channel>();
  const routes = new Map<string, string>();
  const nextFlag = new Array<number>(threads).fill(threads);
  /** The slot, the flag and the receipt of one reader. */
  function routeOf(channel: Channel, reader: number): string {
    const key = `${channels.numberOf(channel)} ${reader}`;
    if (!routes.has(key))
      routes.set(
        key,
        [routes.size, nextFlag[reader]++, channel.guarded ? nextFlag[channel.from]++ : -1].join(
          ', ',
        ),
      );
    return routes.get(key)!;
  }
  return {
    support: () => networkSupport(Math.max(1, routes.size), threads),
    fits: () => Math.max(...nextFlag) <= CAPACITY,
    send: (channel, value = '0') =>
      channel.readers.map(
        (reader) =>
          `par_send(${reader}, ${routeOf(channel, reader)}, ${wrapped(channel.type, value)}, ${SIZES[channel.type ?? 'int'] === 8 ? 2 : 1});`,
      ),
    receive: (channel, thread) =>
      narrowed(
        channel.type,
        `par_receive(${channel.from}, ${routeOf(channel, thread)}).${fieldOf(channel.type)}`,
      ),
  };
}

export function makeLink(target: Target, threads: number): Link {
  if (target === 'network') return networkLink(threads);
  return target === 'tsvm' ? variableLink() : flagLink();
}
