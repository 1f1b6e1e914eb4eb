// Jacobi iteration: eight linear equations, dealt by rows to up to eight threads, for the tsvm template.
// Arguments: none. Build with -DSYNC=SERIAL, FLAGS or VARIABLES (the default).
typedef float value_t;
// Every thread reads from every other, so none gets two rounds ahead, and two sets of slots do.
enum { N = 8, WIDTH = N, SLOTS = 2 * N };
#include "equations.h"
#include "fine-grain.h"

static int iterations;

INLINE void kernel(int id, int count, int first_round) {
  float x[N] = {0}, next[N], change;
  int round = first_round;
  do {
    int slots = (round & 1) * N;
    UNROLLED for (int i = 0; i < N; i++) {
      if (i % count != id) continue;
      float rest = b[i];
      UNROLLED for (int j = 0; j < N; j++) if (j != i) rest -= a[i][j] * x[j];
      next[i] = rest / a[i][i];
      publish(slots + i, round, next[i], (1u << count) - 1, id);
    }
    // Every thread has the loop's branch, and so tests for convergence itself.
    change = 0;
    UNROLLED for (int i = 0; i < N; i++) {
      if (i % count != id) next[i] = receive(slots + i, round);
      change = fmaxf(change, fabsf(next[i] - x[i]));
      x[i] = next[i];
    }
    round++;
  } while (change > TOLERANCE);
  if (id != 0) return;
  UNROLLED for (int i = 0; i < N; i++) solution[i] = x[i];
  iterations = round - first_round;
}

int main(void) {
  make_equations();
  run_kernel();
  return report_solution(iterations);
}
