// Finds out[0] = gcd(a, b) = out[1] * a + out[2] * b, and returns the number of iterations.
__attribute__((noinline)) int extended_gcd(int a, int b, int *out) {
  int x = 1, y = 0, next_x = 0, next_y = 1, iterations = 0;
  for (; b != 0; iterations++) {
    int quotient = a / b;
    int rest = a - quotient * b, new_x = x - quotient * next_x, new_y = y - quotient * next_y;
    a = b, b = rest;
    x = next_x, next_x = new_x;
    y = next_y, next_y = new_y;
  }
  if (a < 0) a = -a, x = -x, y = -y;
  out[0] = a, out[1] = x, out[2] = y;
  return iterations;
}
