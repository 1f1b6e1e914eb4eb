// Lorenz attractor: three equations in double precision on up to three threads, for the tsvm template.
// Arguments: [STEPS]. Build with -DSYNC=SERIAL, FLAGS or VARIABLES (the default).
typedef double value_t;
enum { X, Y, Z, WIDTH };
static const unsigned NEEDS[WIDTH] = {1 << X | 1 << Y, 1 << X | 1 << Y | 1 << Z,
                                      1 << X | 1 << Y | 1 << Z};

struct model {
  double sigma, rho, beta;
};

static inline double slope(struct model m, int equation, const double *p) {
  if (equation == X) return m.sigma * (p[Y] - p[X]);
  return equation == Y ? p[X] * (m.rho - p[Z]) - p[Y] : p[X] * p[Y] - m.beta * p[Z];
}

#include "runge-kutta.h"

int main(int argc, char **argv) {
  steps = argument(argc, argv, 1, "STEPS", 100, 100000);
  step_size = 0.01;
  model = (struct model){10, 28, 8.0 / 3};
  initial[X] = initial[Y] = initial[Z] = 1;
  run_kernel();
  printf("After %d steps the point is (%.6f, %.6f, %.6f)\n", steps, final[X], final[Y], final[Z]);
  return verdict(agrees_with_plain_loop());
}
