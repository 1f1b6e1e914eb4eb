// Sequential Jacobi: eight linear equations, for the parallelizer to share out by iteration.
// Arguments: none. The function to parallelize is solve.
enum { N = 8 };
#include "equations.h"
#include "measured.h"

// Returns the number of iterations.
KERNEL int solve(void) {
  float x[N], next[N];
  int iterations = 0, unsettled;
  for (int i = 0; i < N; i++) x[i] = 0;
  do {
    // clang unrolls a thread's few rows unasked. Without this, the serial version would be at a disadvantage.
#pragma clang loop unroll(full)
    for (int i = 0; i < N; i++) {
      float rest = b[i];
      for (int j = 0; j < N; j++)
        if (j != i) rest -= a[i][j] * x[j];
      next[i] = rest / a[i][i];
    }
    unsettled = 0;
    for (int i = 0; i < N; i++) {
      unsettled += fabsf(next[i] - x[i]) > TOLERANCE;
      x[i] = next[i];
    }
    iterations++;
  } while (unsettled > 0);
  for (int i = 0; i < N; i++) solution[i] = x[i];
  return iterations;
}

int main(void) {
  int iterations = 0;
  make_equations();
  MEASURE(iterations = solve());
  return report_solution(iterations);
}
