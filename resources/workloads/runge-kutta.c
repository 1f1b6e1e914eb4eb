// Runge-Kutta: two masses on three springs, as four equations on up to four threads, for the tsvm template.
// Arguments: [STEPS]. Build with -DSYNC=SERIAL, FLAGS or VARIABLES (the default).
#include <math.h>

typedef float value_t;
enum { X1, V1, X2, V2, WIDTH };
static const unsigned NEEDS[WIDTH] = {1 << V1, 1 << X1 | 1 << X2, 1 << V2, 1 << X1 | 1 << X2};

struct model {
  float m1, m2, k1, k12, k2, force;
};

static inline float slope(struct model m, int equation, const float *y) {
  if (equation == X1) return y[V1];
  if (equation == X2) return y[V2];
  float pull = m.k12 * (y[X2] - y[X1]);
  return equation == V1 ? (pull - m.k1 * y[X1]) / m.m1 : (m.force - pull - m.k2 * y[X2]) / m.m2;
}

#include "runge-kutta.h"

int main(int argc, char **argv) {
  steps = argument(argc, argv, 1, "STEPS", 100, 100000);
  step_size = 0.01f;
  model = (struct model){1, 1, 1, 1, 1, 0};
  initial[X1] = -1, initial[X2] = 1;
  run_kernel();
  printf("After %d steps the masses are at %.6f and %.6f\n", steps, final[X1], final[X2]);
  // The masses swing against each other, at the square root of 3 radians a second.
  double exact = cos(sqrt(3) * steps * step_size);
  return verdict(agrees_with_plain_loop() && fabs(final[X2] - exact) < 1e-3);
}
