// Square roots: the DRHP paper's command procedure, repeated until no root moves (drhp template).
// Arguments: [COUNT]. The first plane gets a tenth of the work, since it has a second design to load.
#include "accelerated.h"

CW_DESIGN(procedure, "square-roots.drhp");

struct {
  unsigned *squares, *roots;
  int count, slot;
} parts[4];

int main(int argc, char **argv) {
  int n = argument(argc, argv, 1, 300, 1 << 20);
  unsigned *squares = words(n), *roots = words(n);
  for (int i = 0; i < n; i++) squares[i] = 400 + i * 37 % 600, roots[i] = 40;
  for (int part = 0, first = 0; part < 4; part++) {
    int end = n * (1 + 3 * part) / 10;
    parts[part].squares = squares + first, parts[part].roots = roots + first;
    parts[part].count = end - first, parts[part].slot = part;
    first = end;
  }

  cw_roi_begin();
  cw_drhp_start(&procedure);
  cw_drhp_wait();
  cw_roi_end();

  int right = 1;
  for (int i = 0; i < n; i++)
    right &= roots[i] * roots[i] <= squares[i] && (roots[i] + 1) * (roots[i] + 1) > squares[i];
  return verdict(right);
}
