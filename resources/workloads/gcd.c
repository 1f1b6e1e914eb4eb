// Extended gcd: the statements of Euclid's loop on up to three threads, for the tsvm template.
// Arguments: [A [B]]. Build with -DSYNC=SERIAL, FLAGS or VARIABLES (the default).
typedef int value_t;
// Nothing holds the first thread back, so every step has slots of its own.
enum { WIDTH = 3, MOST_STEPS = 48, X_SLOT = 2 * MOST_STEPS, Y_SLOT, SLOTS };
#include "fine-grain.h"

static int first, second;
static int gcd, x, y;

INLINE void kernel(int id, int count, int round) {
  // The quotient and the remainder are the critical path, and stay together on thread 0.
  int x_owner = count > 1, y_owner = count - 1;
  unsigned everyone = (1u << count) - 1;
  int a = first, b = second, x0 = 1, x1 = 0, y0 = 0, y1 = 1;
  for (int slot = 0; b != 0; slot += 2) {
    int q, r;
    if (id == 0) publish(slot, round, q = a / b, everyone, id);
    else q = receive(slot, round);
    int x2 = x0 - q * x1, y2 = y0 - q * y1;
    if (id == x_owner) x0 = x1, x1 = x2;
    if (id == y_owner) y0 = y1, y1 = y2;
    // Every thread has the loop's branch, and so needs the remainder.
    if (id == 0) publish(slot + 1, round, r = a - q * b, everyone, id);
    else r = receive(slot + 1, round);
    a = b, b = r;
  }
  x0 = collect(X_SLOT, round, x0, x_owner, id);
  y0 = collect(Y_SLOT, round, y0, y_owner, id);
  if (id == 0) gcd = a, x = x0, y = y0;
}

int main(int argc, char **argv) {
  first = argument(argc, argv, 1, "A", 92736, INT32_MAX);
  second = argument(argc, argv, 2, "B", 57314, INT32_MAX);
  run_kernel();
  printf("gcd(%d, %d) = %d, with factors %d and %d\n", first, second, gcd, x, y);
  // A common divisor that is a combination of the two is the greatest.
  int divides = gcd > 0 && first % gcd == 0 && second % gcd == 0;
  return verdict(divides && (long long)first * x + (long long)second * y == gcd);
}
