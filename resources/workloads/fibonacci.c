// Fibonacci: a loop whose whole body is one clock on a reconfigurable plane (drhp template).
// Arguments: [core|rcp [N]]. F(47) is the last that fits 32 bits.
#include "fibonacci.hw.c"
#include "rcp.h"

CW_DESIGN(design, "fibonacci.drhp");

int main(int argc, char **argv) {
  int on_plane = uses_plane(argc, argv, &design), n = argument(argc, argv, 2, 47, 47);
  volatile unsigned term;

  MEASURE_WARM(term = on_plane ? rcp_call(1, &n) : fibonacci(n));

  printf("%u\n", term);
  return verdict(term == fibonacci(n));
}
