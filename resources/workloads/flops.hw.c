#include <corewright/exu.h>

#include "flops.h"

// Places in DR. The points come through IR.
enum { COUNT, RESULT, DENOMINATOR };

static void integrate(int helped) {
  for (;;) {
    exu_wait(EXU_LSU);
    float sum = 0;
    for (int i = 0, n = exu_get(COUNT); i < n; i++) {
      exu_wait(EXU_LSU);
      float x = exu_in_float(i), w = x * x, above = numerator(x, w);
      if (helped) exu_wait(EXU_THREAD(1));
      sum += above / (helped ? exu_get_float(DENOMINATOR + i % 4) : denominator(w));
    }
    exu_set_float(RESULT, sum);
    exu_release(EXU_LSU);
  }
}

void whole(void) { integrate(0); }
void quotients(void) { integrate(1); }

void denominators(void) {
  for (;;) {
    exu_wait(EXU_LSU);
    for (int i = 0, n = exu_get(COUNT); i < n; i++) {
      exu_wait(EXU_LSU);
      float x = exu_in_float(i);
      exu_set_float(DENOMINATOR + i % 4, denominator(x * x));
      exu_release(EXU_THREAD(0));
    }
  }
}
