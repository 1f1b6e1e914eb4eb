#include <corewright/exu.h>

void add(void) {
  for (;;) {
    exu_wait(EXU_LSU);
    exu_set_float(2, exu_get_float(0) + exu_get_float(1));
    exu_release(EXU_LSU);
  }
}
