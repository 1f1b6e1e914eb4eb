// A loop whose iterations are dealt out in turn, and each of which needs a value from the one before.
// The including file defines value_t, VALUE_REGISTER, and the statements before(), carry() and after().
// A value's tag is its index, modulo a ring that is longer than the iterations under way.
enum { WIDTH = 8, RING = 32, SLOTS = RING + WIDTH, MOST_ITERATIONS = 1 << 16 };
#include "fine-grain.h"

static int iterations;
static value_t a[MOST_ITERATIONS], b[MOST_ITERATIONS], results[MOST_ITERATIONS];

INLINE void kernel(int id, int count, int round) {
  value_t carried = 0;
  for (unsigned i = id, end = iterations; i < end; i += count) {
    value_t own = before(a[i], b[i]);
    // Keeps the compiler from moving the independent statement behind the wait.
    if (count > 1) __asm__ volatile("" : : VALUE_REGISTER(own));
    if (count > 1 && i > 0) carried = receive((i - 1) % RING, round + i - 1);
    carried = carry(carried, own);
    if (count > 1 && i + 1 < end) send(i % RING, round + i, carried, 1);
    results[i] = after(carried, b[i]);
  }
  UNROLLED for (int other = 1; other < WIDTH; other++)
    if (other < count) collect(RING + other, round, 0, other, id);
}

int main(int argc, char **argv) {
  iterations = argument(argc, argv, 1, "ITERATIONS", 256, MOST_ITERATIONS);
  for (int i = 0; i < iterations; i++) a[i] = 100 + i * 37 % 101, b[i] = 3 + i * 11 % 13;
  run_kernel();
  int right = 1;
  value_t carried = 0;
  for (int i = 0; i < iterations; i++) {
    carried = carry(carried, before(a[i], b[i]));
    right &= results[i] == after(carried, b[i]);
  }
  printf("The last of %d results is %.9g\n", iterations, (double)results[iterations - 1]);
  return verdict(right);
}
