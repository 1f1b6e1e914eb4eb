// Sequential Jacobi: eight linear equations, for the parallelizer to share out by iteration.
// Arguments: none. The function to parallelize is solve.
#include <math.h>

#include "measured.h"

enum { N = 8 };
static const float TOLERANCE = 1e-5f;
float a[N][N], b[N], solution[N];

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
  // The diagonal dominates, and the solution is 1, 2, ..., N.
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      a[i][j] = i == j ? 30 + i : 1 + (3 * i + 5 * j) % 4;
      b[i] += a[i][j] * (j + 1);
    }
  int iterations = 0, right = 1;
  MEASURE(iterations = solve());
  printf("After %d iterations:", iterations);
  for (int i = 0; i < N; i++) {
    printf(" %.5f", solution[i]);
    right &= fabsf(solution[i] - (i + 1)) < 10 * TOLERANCE;
  }
  putchar('\n');
  return verdict(right);
}
