// What the programs for PEs share. They all run one executable, so a static object, or one that
// every PE allocates in the same order, has the same address everywhere.
#include <corewright.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The ids from RELEASE_ID on are taken by the functions below.
enum { RELEASE_ID = 247, GATHER_ID = 248, TREE_LEVELS = 8 };

// Adds up the values of all PEs along a tree. Only `leader` waits for all, and gets the total.
static inline unsigned pe_gather(unsigned value, int leader) {
  static unsigned inbox[TREE_LEVELS], sum;
  int count = cw_pe_count(), rank = (cw_pe_id() - leader + count) % count;
  sum = value;
  for (int level = 0; 1 << level < count; level++) {
    if (rank & 1 << level) {
      cw_send((rank - (1 << level) + leader) % count, &sum, &inbox[level], 1, GATHER_ID + level);
      cw_send_flush();
      break;
    }
    if (rank + (1 << level) >= count) continue;
    cw_wait(GATHER_ID + level);
    sum += inbox[level];
  }
  return sum;
}

// Holds every PE until PE 0 has called it. One must come between any two gathers.
static inline void pe_release(void) {
  int me = cw_pe_id(), count = cw_pe_count();
  if (me != 0) cw_wait(RELEASE_ID);
  for (int step = (me ? me & -me : 1 << TREE_LEVELS) / 2; step > 0; step /= 2)
    if (me + step < count) cw_send(me + step, 0, 0, 0, RELEASE_ID);
}

static inline void pe_barrier(void) {
  pe_gather(0, 0);
  pe_release();
}

// A barrier at which the region of interest begins.
static inline void pe_begin(void) {
  pe_gather(0, 0);
  if (cw_pe_id() == 0) cw_roi_begin();
  pe_release();
}

// A barrier at which it ends.
static inline void pe_end(void) {
  pe_gather(0, 0);
  if (cw_pe_id() == 0) cw_roi_end();
  pe_release();
}

// Every PE finds the same fault in the arguments, and one says so.
static inline void pe_require(int condition, const char *rule) {
  if (condition) return;
  if (cw_pe_id() == 0) fprintf(stderr, "%s\n", rule);
  exit(2);
}

// Prints the verdict, and returns the exit code.
static inline int pe_verdict(int right) {
  puts(right ? "The result is correct." : "The result is WRONG.");
  return !right;
}

// The same for errors that every PE has counted for itself.
static inline int pe_total_verdict(unsigned errors) {
  errors = pe_gather(errors, 0);
  return cw_pe_id() == 0 ? pe_verdict(errors == 0) : 0;
}

// Test data that differs with the sender, the receiver and the position.
static inline unsigned pe_word(int from, int to, int index) {
  return (from * 256 + to + 1) * 2654435761u + index;
}

static inline void pe_fill(unsigned *message, int words, int from, int to) {
  for (int i = 0; i < words; i++) message[i] = pe_word(from, to, i);
}

static inline unsigned pe_errors(const unsigned *message, int words, int from, int to) {
  unsigned errors = 0;
  for (int i = 0; i < words; i++) errors += message[i] != pe_word(from, to, i);
  return errors;
}
