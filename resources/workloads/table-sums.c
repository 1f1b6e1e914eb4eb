// Table sums: the totals of a table's rows and columns, as two functions of one plane (drhp template).
// Arguments: [core|rcp [SIZE]].
#include "rcp.h"
#include "table-sums.hw.c"

CW_DESIGN(design, "table-sums.drhp");

int main(int argc, char **argv) {
  int on_plane = uses_plane(argc, argv, &design), n = argument(argc, argv, 2, 4, 1000);
  int *table = words(n * n), *across = words(n), *down = words(n);
  for (int i = 0; i < n * n; i++) table[i] = i;
  struct {
    int *table, rows, columns, *sums;
  } rows = {table, n, n, across}, columns = {table, n, n, down};

  if (on_plane) {
    MEASURE_WARM(rcp_call(2, &columns), rcp_call(1, &rows));
  } else {
    MEASURE_WARM(sum_columns(table, n, n, down), sum_rows(table, n, n, across));
  }

  int right = 1, triangle = n * (n - 1) / 2;
  for (int i = 0; i < n; i++)
    right &= across[i] == i * n * n + triangle && down[i] == n * triangle + i * n;
  return verdict(right);
}
