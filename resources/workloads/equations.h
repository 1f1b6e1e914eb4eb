// The linear equations of the Jacobi workloads. The including file defines N.
#include <math.h>

#include "outcome.h"

static const float TOLERANCE = 1e-5f;
static float a[N][N], b[N], solution[N];

// The diagonal dominates, and the solution is 1, 2, ..., N.
static void make_equations(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      a[i][j] = i == j ? 30 + i : 1 + (3 * i + 5 * j) % 4;
      b[i] += a[i][j] * (j + 1);
    }
}

static int report_solution(int iterations) {
  int right = 1;
  printf("After %d iterations:", iterations);
  for (int i = 0; i < N; i++) {
    printf(" %.5f", solution[i]);
    right &= fabsf(solution[i] - (i + 1)) < 10 * TOLERANCE;
  }
  putchar('\n');
  return verdict(right);
}
