// F(n), for n of 1 or more.
__attribute__((noinline)) unsigned fibonacci(int n) {
  unsigned before = 0, last = 1;
  for (int i = 1; i < n; i++) {
    unsigned sum = last + before;
    before = last;
    last = sum;
  }
  return last;
}
