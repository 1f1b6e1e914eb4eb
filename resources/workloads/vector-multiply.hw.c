#include <corewright/exu.h>

void multiply_one(void) {
  for (unsigned in = 0, out = 0;; in += 2, out++) {
    exu_wait(EXU_LSU);
    exu_out_float(out, exu_in_float(in) * exu_in_float(in + 1));
    exu_release(EXU_LSU);
  }
}

// IR holds two elements of b, and then two of c. With two multipliers the products overlap.
void multiply_two(void) {
  for (unsigned in = 0, out = 0;; in += 4, out += 2) {
    exu_wait(EXU_LSU);
    exu_out_float(out, exu_in_float(in) * exu_in_float(in + 2));
    exu_out_float(out + 1, exu_in_float(in + 1) * exu_in_float(in + 3));
    exu_release(EXU_LSU);
  }
}
