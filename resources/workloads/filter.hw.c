#include <corewright/exu.h>

// Keeps a window of three pixels, so that each is loaded once. dr0 is the number of outputs.
void smooth_column(void) {
  for (;;) {
    exu_wait(EXU_LSU);
    int above = exu_in(0), middle = exu_in(1);
    for (int y = 0, rows = exu_get(0); y < rows; y++) {
      exu_wait(EXU_LSU);
      int below = exu_in(y + 2);
      exu_out(y, (above + 2 * middle + below) >> 2);
      above = middle, middle = below;
    }
    exu_release(EXU_LSU);
  }
}
