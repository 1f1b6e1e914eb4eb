// Waves of threads allocate, resize, swap and free blocks at random, and check every block's
// contents. What it prints does not depend on the allocator or on the threads' order.
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 4, WAVES = 2, STEPS = 500, KEPT = 96, SHARED = 64 };

struct record {
  uint32_t size, mark;
  unsigned char bytes[];
};

static struct record *shared[SHARED];

static uint32_t draw(uint32_t *state, uint32_t bound) {
  return ((*state = *state * 1664525 + 1013904223) >> 8) % bound;
}

// Large blocks are sampled: densely at both ends, where a neighbour would overlap.
static size_t after(size_t at, size_t size) { return at + (at < 40 || at + 300 > size ? 3 : 251); }

static struct record *fill(struct record *record, uint32_t size, uint32_t mark) {
  assert(record && (uintptr_t)record % 16 == 0);
  size_t room = malloc_usable_size(record);
  assert(room >= sizeof *record + size);
  ((char *)record)[room - 1] = -1;
  *record = (struct record){size, mark};
  for (size_t at = 0; at < size; at = after(at, size)) record->bytes[at] = mark + at;
  return record;
}

static void check(struct record *record, size_t most) {
  for (size_t at = 0; record && at < record->size && at < most; at = after(at, record->size))
    assert(record->bytes[at] == (unsigned char)(record->mark + at));
}

static void *work(void *seed) {
  static const uint32_t scales[] = {24, 24, 100, 100, 600, 5000, 5000, 100000};
  uint32_t state = (uintptr_t)seed, total = 0;
  struct record *kept[KEPT] = {0};
  for (int step = 0; step < STEPS; step++) {
    struct record **slot = &kept[draw(&state, KEPT)], *old = *slot, *new;
    uint32_t size = draw(&state, draw(&state, 30) ? scales[draw(&state, 8)] : 600000);
    size_t bytes = sizeof *old + size, alignment = (size_t)8 << draw(&state, 12);
    total += size;
    check(old, SIZE_MAX);
    switch (draw(&state, 6)) {
    case 0:
      *slot = __atomic_exchange_n(&shared[size % SHARED], old, __ATOMIC_ACQ_REL);
      continue;
    case 1:
      new = realloc(old, bytes);
      if (old) check(new, size);
      old = NULL;
      break;
    case 2:
      new = calloc(1, bytes);
      assert(new->size == 0 && new->mark == 0);
      for (size_t at = 0; at < size; at = after(at, size)) assert(new->bytes[at] == 0);
      break;
    case 3:
      assert(posix_memalign((void **)&new, alignment, bytes) == 0);
      assert((uintptr_t)new % alignment == 0);
      break;
    default:
      new = malloc(bytes);
    }
    free(old);
    *slot = fill(new, size, state);
  }
  for (int i = 0; i < KEPT; i++) check(kept[i], SIZE_MAX), free(kept[i]);
  return (void *)(uintptr_t)total;
}

#define REFUSED(call) (errno = 0, printf("%s: %d\n", #call, !(call) && errno == ENOMEM))

int main(int argc, char **argv) {
  for (uintptr_t wave = 0, seed = atoi(argv[argc - 1]); wave < WAVES; wave++) {
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], 0, work, (void *)seed++);
    printf("%u", (unsigned)(uintptr_t)work((void *)seed++));
    for (int i = 0; i < THREADS; i++) {
      void *total;
      pthread_join(threads[i], &total);
      printf(" %u", (unsigned)(uintptr_t)total);
    }
    puts("");
  }
  char *text = strdup("kept"), *large = malloc(1 << 20);
  void *unchanged = text;
  for (volatile size_t huge = SIZE_MAX; huge > SIZE_MAX - 9000; huge -= huge > SIZE_MAX - 40 ? 7 : 4070) {
    REFUSED(malloc(huge));
    REFUSED(calloc(huge / 2 + 50, 2));
    REFUSED(calloc(1, huge));
    REFUSED(realloc(text, huge));
    REFUSED(realloc(large, huge));
    REFUSED(reallocarray(text, huge / 4 + 5000, 4));
    REFUSED(aligned_alloc(64, huge & -64));
    REFUSED(memalign(4096, huge));
    REFUSED(valloc(huge));
    printf("%d\n", posix_memalign(&unchanged, 64, huge) == ENOMEM);
  }
  printf("%d %d %s\n", posix_memalign(&unchanged, 24, 8) == EINVAL,
         posix_memalign(&unchanged, 2, 8) == EINVAL, (char *)unchanged);
  printf("%d %d %d\n", malloc(0) != malloc(0), (int)((uintptr_t)valloc(1) % 4096),
         (int)((uintptr_t)memalign(1 << 20, 5) % (1 << 20)));
}
