// Vector multiply: a[i] = b[i] * c[i] on an SPRCP, in three versions (sprcp template).
// Arguments: [core|plain|unrolled|double-buffered [LENGTH]].
#include "sprcp-call.h"

CW_DESIGN(plain, "vector-multiply-plain.lsu");
CW_DESIGN(unrolled, "vector-multiply-unrolled.lsu");
CW_DESIGN(buffered, "vector-multiply-buffered.lsu");

int main(int argc, char **argv) {
  const char *const names[] = {"core", "plain", "unrolled", "double-buffered", 0};
  const cw_design *designs[] = {0, &plain, &unrolled, &buffered};
  const cw_design *design = designs[version(argc, argv, names, 3)];
  int n = argument(argc, argv, 2, 1024, 1 << 20);
  float *a = words(n + 1), *b = words(n), *c = words(n);
  for (int i = 0; i < n; i++) b[i] = 0.25f * i + 1, c[i] = 3 - 0.1f * (i % 17);
  if (design) cw_sprcp_load(0, design, &request);
  empty_cache();

  cw_roi_begin();
  if (design)
    CALL(AT(b), AT(c), AT(a), n);
  else
    for (int i = 0; i < n; i++) a[i] = b[i] * c[i];
  cw_roi_end();

  int right = a[n] == 0;
  for (int i = 0; i < n; i++) right &= a[i] == b[i] * c[i];
  return verdict(right);
}
