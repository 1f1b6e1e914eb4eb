#include <corewright/plane.h>

// One step of Newton's method on each root. The number that moved goes into the box.
void improve(const unsigned *squares, unsigned *roots, int count, int slot) {
  int moved = 0;
  for (int i = 0; i < count; i++) {
    unsigned root = roots[i], better = (root + squares[i] / root) / 2;
    if (better < root) roots[i] = better, moved++;
  }
  plane_put(slot, moved);
}

// Returns whether the work is unfinished.
int combine(void) { return plane_take(0) + plane_take(1) + plane_take(2) + plane_take(3) > 0; }
