// Extended gcd: Euclid's algorithm with its two factors, on a reconfigurable plane (drhp template).
// Arguments: [core|rcp [A B]].
#include "extended-gcd.hw.c"
#include "rcp.h"

CW_DESIGN(design, "extended-gcd.drhp");

int main(int argc, char **argv) {
  int on_plane = uses_plane(argc, argv, &design), out[3], iterations;
  struct {
    int a, b, *out;
  } in = {argument(argc, argv, 2, 92736, INT32_MAX), argument(argc, argv, 3, 57314, INT32_MAX), out};

  MEASURE_WARM(iterations = on_plane ? rcp_call(1, &in) : extended_gcd(in.a, in.b, out));

  printf("gcd %d after %d iterations\n", out[0], iterations);
  int divides = out[0] == 0 || (in.a % out[0] == 0 && in.b % out[0] == 0);
  return verdict(divides && (int64_t)out[1] * in.a + (int64_t)out[2] * in.b == out[0]);
}
