// Sequential gcd: Euclid's extended algorithm, for the parallelizer to share out by statement.
// Arguments: [A [B]]. The function to parallelize is gcd.
#include "measured.h"

int x, y;

// Also finds the x and y for which a * x + b * y is the result.
KERNEL int gcd(int a, int b) {
  int x0 = 1, x1 = 0, y0 = 0, y1 = 1;
  while (b != 0) {
    int q = a / b;
    int r = a - q * b;
    int x2 = x0 - q * x1;
    int y2 = y0 - q * y1;
    a = b, b = r;
    x0 = x1, x1 = x2;
    y0 = y1, y1 = y2;
  }
  x = x0, y = y0;
  return a;
}

int main(int argc, char **argv) {
  int a = argument(argc, argv, 1, "A", 92736, INT32_MAX);
  int b = argument(argc, argv, 2, "B", 57314, INT32_MAX);
  int g = 0;
  MEASURE(g = gcd(a, b));
  printf("gcd(%d, %d) = %d, with factors %d and %d\n", a, b, g, x, y);
  // A common divisor that is a combination of the two is the greatest.
  int divides = g > 0 && a % g == 0 && b % g == 0;
  return verdict(divides && (long long)a * x + (long long)b * y == g);
}
