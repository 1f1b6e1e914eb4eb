#include <corewright/exu.h>

// Places in DR, and the flag that makes the LSU skip an element.
enum { TABLE, SIZE, INDEX };
enum { OUTSIDE };

void locate(void) {
  for (;;) {
    exu_wait(EXU_LSU);
    uint32_t index = exu_get(INDEX);
    exu_flag(OUTSIDE, index >= (uint32_t)exu_get(SIZE));
    exu_address(0, exu_get(TABLE) + 4 * index);
    exu_release(EXU_LSU);
  }
}
