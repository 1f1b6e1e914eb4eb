// Runs a kernel whose statements or iterations are dealt out to threads, in one of three versions:
//   -DSYNC=SERIAL     on one thread
//   -DSYNC=FLAGS      passing values through memory, each with a flag that its readers spin on
//   -DSYNC=VARIABLES  passing them through synchronizing variables (the default)
// The including file defines WIDTH, the most threads that it can use, SLOTS, the number of values
// that may be on their way, and value_t. It then defines kernel().
#include <corewright.h>

#include "outcome.h"

#define SERIAL 1
#define FLAGS 2
#define VARIABLES 3
#ifndef SYNC
#define SYNC VARIABLES
#endif
#if SYNC != SERIAL && SYNC != FLAGS && SYNC != VARIABLES
#error "SYNC must be SERIAL, FLAGS or VARIABLES"
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("clang loop unroll(full)")

// Thread `id` of `count`. Both are constants, so each thread's code holds only its own statements.
// Rounds count up from `round`. On return, thread 0 has the result.
INLINE void kernel(int id, int count, int round);

// A slot may be used again, in a later round, once all of its readers are known to have read it.
#if SYNC == VARIABLES
INLINE void send(int slot, int round, value_t value, int readers) {
  _Generic(value, float: cw_sv_store_float, double: cw_sv_store_double, default: cw_sv_store)(
      slot, value, readers, 0);
}

INLINE value_t receive(int slot, int round) {
  return _Generic((value_t)0, float: cw_sv_load_float, double: cw_sv_load_double,
                  default: cw_sv_load)(slot);
}
#else
// A value shares a line with its flag, so that one miss brings both. The flag holds the round, so
// that nobody has to clear it.
static volatile struct {
  _Alignas(16) value_t value;
  int round;
} slots[SLOTS];

INLINE void send(int slot, int round, value_t value, int readers) {
  __asm__ volatile("" ::: "memory");
  slots[slot].value = value;
  slots[slot].round = round;
}

INLINE value_t receive(int slot, int round) {
  while (slots[slot].round != round) {}
  __asm__ volatile("" ::: "memory");
  return slots[slot].value;
}
#endif

// Follows a definition on thread `id`. `users` has a bit for each thread that needs the value.
INLINE void publish(int slot, int round, value_t value, unsigned users, int id) {
  int readers = __builtin_popcount(users & ~(1u << id));
  if (readers > 0) send(slot, round, value, readers);
}

// Brings a result from its owner to thread 0.
INLINE value_t collect(int slot, int round, value_t value, int owner, int id) {
  if (id == owner) publish(slot, round, value, 1, id);
  return id == 0 && owner != 0 ? receive(slot, round) : value;
}

// The first pass warms the caches, and the second is measured.
enum { ROUNDS_IN_A_PASS = 1 << 24 };
static volatile int passes = 2;

INLINE void run_passes(int id, int count) {
  for (int pass = 0, last = passes - 1; pass <= last; pass++) {
    if (SYNC != SERIAL) cw_barrier();
    if (id == 0) cw_roi_restart();
    if (id < count) kernel(id, count, 1 + pass * ROUNDS_IN_A_PASS);
    if (id == 0) cw_roi_end();
    // Threads that went on early would use the bus during the measurement.
    if (SYNC != SERIAL) cw_barrier();
  }
}

#define RUN_AS(ID, COUNT)                                                                          \
  if (ID < COUNT && COUNT <= WIDTH && id == ID && count == COUNT) return run_passes(ID, COUNT);
#define RUN_AMONG(COUNT)                                                                           \
  RUN_AS(0, COUNT) RUN_AS(1, COUNT) RUN_AS(2, COUNT) RUN_AS(3, COUNT)                              \
  RUN_AS(4, COUNT) RUN_AS(5, COUNT) RUN_AS(6, COUNT) RUN_AS(7, COUNT)

// Inlined into main(), the serial version alone would be compiled for its inputs.
__attribute__((noinline)) static void run_thread(int id, int count, void *unused) {
  if (count > WIDTH) count = WIDTH;
  if (SYNC == VARIABLES && id == 0)
    for (int slot = 0; slot < SLOTS; slot++) cw_sv_preload(slot);
  RUN_AMONG(1)
#if SYNC != SERIAL
  RUN_AMONG(2) RUN_AMONG(3) RUN_AMONG(4) RUN_AMONG(5) RUN_AMONG(6) RUN_AMONG(7) RUN_AMONG(8)
#endif
  // The kernel has no work for this core.
  run_passes(WIDTH, 0);
}

static void run_kernel(void) {
  if (SYNC == SERIAL) run_thread(0, 1, 0);
  else cw_parallel(run_thread, 0);
}
