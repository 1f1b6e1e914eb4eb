// Correlation: the coefficient of each window of two series, on up to three threads, for the tsvm template.
// Arguments: [WINDOWS]. Build with -DSYNC=SERIAL, FLAGS or VARIABLES (the default).
#include <math.h>

typedef float value_t;
// No thread gets two windows ahead of another, so two sets of slots do.
enum { MEAN_X, MEAN_Y, SUM_XX, SUM_XY, VALUES };
enum { WIDTH = 3, SLOTS = 2 * VALUES, WINDOW = 8, MOST_WINDOWS = 4096 };
#include "fine-grain.h"

static int windows;
static float xs[MOST_WINDOWS][WINDOW], ys[MOST_WINDOWS][WINDOW], coefficients[MOST_WINDOWS];

INLINE float mean(const float *values) {
  float sum = 0;
  UNROLLED for (int i = 0; i < WINDOW; i++) sum += values[i];
  return sum / WINDOW;
}

INLINE float products(const float *u, float u_mean, const float *v, float v_mean) {
  float sum = 0;
  UNROLLED for (int i = 0; i < WINDOW; i++) sum += (u[i] - u_mean) * (v[i] - v_mean);
  return sum;
}

// Thread 0 has the mean of x, the squares of y and the coefficient. The next has the mean of y and
// the squares of x, and the last has the cross products.
INLINE void kernel(int id, int count, int round) {
  int second = count > 1, last = count - 1;
  unsigned x_users = 1u << second | 1u << last, y_users = 1u | 1u << last;
  for (int window = 0, end = windows; window < end; window++, round++) {
    const float *x = xs[window], *y = ys[window];
    int slots = (round & 1) * VALUES;
    float x_mean = 0, y_mean = 0, xx = 0, xy = 0, yy = 0;
    if (id == 0) publish(slots + MEAN_X, round, x_mean = mean(x), x_users, id);
    if (id == second) publish(slots + MEAN_Y, round, y_mean = mean(y), y_users, id);
    if (id != 0) x_mean = receive(slots + MEAN_X, round);
    if (id != second) y_mean = receive(slots + MEAN_Y, round);
    if (id == 0) yy = products(y, y_mean, y, y_mean);
    if (id == second) xx = products(x, x_mean, x, x_mean);
    xx = collect(slots + SUM_XX, round, xx, second, id);
    if (id == last) xy = products(x, x_mean, y, y_mean);
    xy = collect(slots + SUM_XY, round, xy, last, id);
    if (id == 0) coefficients[window] = xy / __builtin_elementwise_sqrt(xx * yy);
  }
}

// The one-pass formula, in double precision.
static double expected(const float *x, const float *y) {
  double sx = 0, sy = 0, sxx = 0, syy = 0, sxy = 0;
  for (int i = 0; i < WINDOW; i++)
    sx += x[i], sy += y[i], sxx += x[i] * x[i], syy += y[i] * y[i], sxy += x[i] * y[i];
  return (WINDOW * sxy - sx * sy) / sqrt((WINDOW * sxx - sx * sx) * (WINDOW * syy - sy * sy));
}

int main(int argc, char **argv) {
  windows = argument(argc, argv, 1, "WINDOWS", 64, MOST_WINDOWS);
  for (int i = 0; i < windows * WINDOW; i++) {
    xs[i / WINDOW][i % WINDOW] = i * 7 % 19;
    ys[i / WINDOW][i % WINDOW] = i * 7 % 19 * 2 + i * 5 % 23;
  }
  run_kernel();
  int right = 1;
  double sum = 0;
  for (int window = 0; window < windows; window++) {
    right &= fabs(coefficients[window] - expected(xs[window], ys[window])) < 1e-5;
    sum += coefficients[window];
  }
  printf("The mean coefficient of %d windows is %.6f\n", windows, sum / windows);
  return verdict(right);
}
