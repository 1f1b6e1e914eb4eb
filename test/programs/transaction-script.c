// Runs the transactions in the file "script", and writes what happened to the file "trace".
// The script is words: for each thread, a count and then that many steps.
#include <corewright.h>
#include <fcntl.h>
#include <unistd.h>

enum { BEGIN, COMMIT, LOAD, STORE, ADD, STORE_ACROSS, COMPUTE, ABORT_EARLY, CALL, CHECKPOINT, PLAIN_ADD };
enum { WORDS = 512, MOST_THREADS = 8, MOST_UNITS = 64 };

static unsigned script[4096];
static struct __attribute__((aligned(4096))) {
  volatile unsigned memory[WORDS];
  // For each transaction: a cycle at which it held all its lines, and a hash of all that it read.
  struct { unsigned cycle, seen; } units[MOST_THREADS][MOST_UNITS];
} trace;

static unsigned now(void) {
  unsigned cycle;
  __asm__ volatile("rdcycle %0" : "=r"(cycle) : : "memory");
  return cycle;
}

static void work(int id, int count, void *unused) {
  const unsigned *step = script;
  for (int other = 0; other < id; other++) step += 1 + *step;
  const unsigned *end = step + 1 + *step;
  unsigned seen = id, began = 0;
  double drift = 0;
  int depth = 0, unit = 0;
  cw_barrier();
  while (++step < end) {
    unsigned kind = *step & 255, operand = *step >> 8;
    // The address depends on what was read, so a stale read changes where a store goes.
    volatile unsigned *word = &trace.memory[operand ^ (seen & 1)];
    switch (kind) {
    case BEGIN:
      if (depth++ == 0) began = now();
      cw_tx_begin();
      break;
    case COMMIT:
    case CHECKPOINT:
      if (depth == 1) {
        trace.units[id][unit].seen = seen + (unsigned)drift;
        trace.units[id][unit++].cycle = now();
      }
      if (kind == CHECKPOINT) cw_checkpoint();
      else cw_tx_commit(), depth--;
      break;
    case LOAD: seen = seen * 31 + *word; drift += seen & 7; break;
    case STORE: *word = seen + operand; break;
    case ADD: seen = seen * 31 + __atomic_fetch_add(word, operand, __ATOMIC_RELAXED); break;
    case STORE_ACROSS: __asm__ volatile("sw %0, 2(%1)" : : "r"(seen), "r"(word) : "memory"); break;
    case COMPUTE: for (unsigned i = 0; i < operand; i++) __asm__ volatile(""); break;
    case ABORT_EARLY: if (now() - began < operand) cw_tx_abort(); break;
    case CALL: getppid(); break;
    case PLAIN_ADD: __atomic_fetch_add(&trace.memory[operand], 1, __ATOMIC_RELAXED); break;
    }
  }
}

int main(void) {
  read(open("script", O_RDONLY), script, sizeof script);
  cw_parallel(work, 0);
  write(open("trace", O_WRONLY | O_CREAT, 0600), &trace, sizeof trace);
}
