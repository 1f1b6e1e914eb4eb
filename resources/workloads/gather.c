// Indexed gather: the EXU checks each index and computes its address for the LSU (sprcp template).
// Arguments: [core|sprcp [LENGTH]].
#include "sprcp-call.h"

CW_DESIGN(gather, "gather.lsu");

enum { TABLE_SIZE = 4096 };

int main(int argc, char **argv) {
  int accelerated = version(argc, argv, (const char *const[]){"core", "sprcp", 0}, 1);
  int n = argument(argc, argv, 2, 512, 1 << 20);
  int *table = words(TABLE_SIZE), *out = words(n);
  unsigned *index = words(n), seed = 1;
  for (int i = 0; i < TABLE_SIZE; i++) table[i] = 7 * i + 1;
  // One index in nine lies outside the table, and leaves its output alone.
  for (int i = 0; i < n; i++) index[i] = ((seed = seed * 1664525 + 1013904223) >> 8) % 4608;
  if (accelerated) cw_sprcp_load(0, &gather, &request);
  empty_cache();

  cw_roi_begin();
  if (accelerated)
    CALL(AT(index), AT(out), n, AT(table), TABLE_SIZE);
  else
    for (int i = 0; i < n; i++)
      if (index[i] < TABLE_SIZE) out[i] = table[index[i]];
  cw_roi_end();

  int right = 1;
  for (int i = 0; i < n; i++) right &= out[i] == (index[i] < TABLE_SIZE ? table[index[i]] : 0);
  return verdict(right);
}
