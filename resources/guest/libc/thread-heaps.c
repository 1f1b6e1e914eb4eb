// Gives each thread a heap, and takes it back for the next thread. The linker's --wrap puts the two
// hooks at the end of this file into musl's pthread_create and pthread_exit.
#define _GNU_SOURCE
#include <errno.h>
#include <sched.h>

#include "atomics.h"
#include "heap.h"

enum {
  // A first region takes only addresses until it is used. A thousand threads would need half of them.
  ROOMY_HEAPS = 128,
  ROOMY_REGION = 1 << 20,
  MODEST_REGION = 32 << 10,
  // Others' blocks go back when they weigh BATCH. Each weighs its size and BLOCK_WEIGHT.
  BATCH = 32 << 10,
  BLOCK_WEIGHT = 256,
};

_Thread_local struct heap *__own_heap;
static _Thread_local struct block *outbox;
static _Thread_local size_t outbox_weight;

// Aligned, so that none of the program's variables shares their line.
static struct {
  // The heaps of threads that have ended. It is only pushed to or taken whole, which needs no lock.
  _Alignas(LONGEST_LINE) struct heap *idle;
  unsigned created;
} heaps;

static struct heap *take_idle(void) {
  if (!__atomic_load_n(&heaps.idle, __ATOMIC_RELAXED)) return NULL;
  return __atomic_exchange_n(&heaps.idle, NULL, __ATOMIC_ACQUIRE);
}

static void add_idle(struct heap *list) {
  struct heap *none = NULL;
  while (list && !__atomic_compare_exchange_n(&heaps.idle, &none, list, 0, __ATOMIC_RELEASE,
                                              __ATOMIC_RELAXED)) {
    struct heap *last = list;
    while (last->next_idle) last = last->next_idle;
    last->next_idle = take_idle();
    none = NULL;
  }
}

struct heap *__heap_acquire(void) {
  struct heap *heap = take_idle();
  if (heap) {
    add_idle(heap->next_idle);
    return heap;
  }
  unsigned earlier = __atomic_fetch_add(&heaps.created, 1, __ATOMIC_RELAXED);
  return __heap_create(earlier < ROOMY_HEAPS ? ROOMY_REGION : MODEST_REGION);
}

static void give_up(struct heap *heap) {
  if (!heap) return;
  heap->next_idle = take_idle();
  add_idle(heap);
}

static void send_outbox(void) {
  while (outbox) {
    struct block *first = outbox, *last = first;
    struct heap *owner = first->owner;
    while (last->link && last->link->owner == owner) last = last->link;
    outbox = last->link;
    struct block *waiting = NULL;
    do last->link = waiting;
    while (!__atomic_compare_exchange_n(&owner->inbox, &waiting, first, 0, __ATOMIC_RELEASE,
                                        __ATOMIC_RELAXED));
  }
  outbox_weight = 0;
}

void __heap_send_back(struct block *block) {
  outbox_weight += size_of(block) + BLOCK_WEIGHT;
  block->link = outbox;
  outbox = block;
  if (outbox_weight >= BATCH) send_outbox();
}

void __heap_reclaim(void) {
  send_outbox();
  if (__own_heap) __heap_trim(__own_heap);
  struct heap *idle = take_idle();
  for (struct heap *heap = idle; heap; heap = heap->next_idle) __heap_trim(heap);
  add_idle(idle);
}

typedef int clone_function(int (*start)(void *), void *stack, int flags, void *argument,
                           int *parent_id, byte *thread_pointer, int *child_id);
clone_function __real___clone;

// Both threads get their heaps now, since the first malloc of either may be in a transaction.
int __wrap___clone(int (*start)(void *), void *stack, int flags, void *argument, int *parent_id,
                   byte *thread_pointer, int *child_id) {
  if (!(flags & CLONE_THREAD))
    return __real___clone(start, stack, flags, argument, parent_id, thread_pointer, child_id);
  if (!__atomics_seat(thread_pointer)) return -EAGAIN;
  if (!__own_heap) __own_heap = __heap_acquire();
  struct heap *heap = OF_THREAD(thread_pointer, __own_heap) = __heap_acquire();
  int id = __real___clone(start, stack, flags, argument, parent_id, thread_pointer, child_id);
  if (id < 0) {
    give_up(heap);
    __atomics_unseat(thread_pointer);
  }
  return id;
}

// Runs after the thread's last destructor. musl's own only frees dlerror's text, and to call it would
// link printf into every program.
void __wrap___dl_thread_cleanup(void) {
  send_outbox();
  give_up(__own_heap);
  __atomics_unseat(__builtin_thread_pointer());
}
