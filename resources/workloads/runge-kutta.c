// Runge-Kutta: two masses on three springs as sequential C, for the parallelizer to share out by statement.
// Arguments: [STEPS]. The function to parallelize is integrate.
#include <math.h>

#include "measured.h"

float m1 = 1, m2 = 1, k1 = 1, k12 = 1, k2 = 1, force = 0;
float position1, position2;

// The classical method of order 4. The slopes of its stages begin with a, b, c and d.
KERNEL void integrate(int steps, float h) {
  float x1 = -1, v1 = 0, x2 = 1, v2 = 0;
  float half = h / 2, sixth = h / 6;
  for (int step = 0; step < steps; step++) {
    float av1 = (k12 * (x2 - x1) - k1 * x1) / m1;
    float av2 = (force - k12 * (x2 - x1) - k2 * x2) / m2;

    float p1 = x1 + half * v1, p2 = x2 + half * v2;
    float bx1 = v1 + half * av1, bx2 = v2 + half * av2;
    float bv1 = (k12 * (p2 - p1) - k1 * p1) / m1;
    float bv2 = (force - k12 * (p2 - p1) - k2 * p2) / m2;

    float q1 = x1 + half * bx1, q2 = x2 + half * bx2;
    float cx1 = v1 + half * bv1, cx2 = v2 + half * bv2;
    float cv1 = (k12 * (q2 - q1) - k1 * q1) / m1;
    float cv2 = (force - k12 * (q2 - q1) - k2 * q2) / m2;

    float r1 = x1 + h * cx1, r2 = x2 + h * cx2;
    float dx1 = v1 + h * cv1, dx2 = v2 + h * cv2;
    float dv1 = (k12 * (r2 - r1) - k1 * r1) / m1;
    float dv2 = (force - k12 * (r2 - r1) - k2 * r2) / m2;

    x1 += sixth * (v1 + 2 * bx1 + 2 * cx1 + dx1);
    x2 += sixth * (v2 + 2 * bx2 + 2 * cx2 + dx2);
    v1 += sixth * (av1 + 2 * bv1 + 2 * cv1 + dv1);
    v2 += sixth * (av2 + 2 * bv2 + 2 * cv2 + dv2);
  }
  position1 = x1, position2 = x2;
}

int main(int argc, char **argv) {
  int steps = argument(argc, argv, 1, "STEPS", 100, 100000);
  float h = 0.01f;
  MEASURE(integrate(steps, h));
  printf("After %d steps the masses are at %.6f and %.6f\n", steps, position1, position2);
  // The masses swing against each other, at the square root of 3 radians a second.
  double exact = cos(sqrt(3) * steps * h);
  return verdict(fabs(position1 + exact) < 1e-3 && fabs(position2 - exact) < 1e-3);
}
