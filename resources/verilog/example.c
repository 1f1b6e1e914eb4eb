// A parallel integer program for the Verilog core: the PEs share the rows of a matrix product,
// and PE 0 gathers them.
#include <corewright.h>

enum { N = 6, MODULUS = 1009, OPERANDS = 0, FIRST_ROW = 1 };

struct {
  int left[N][N], right[N][N];
} operands;
int product[N][N];

static int entry(int row, int column) {
  int sum = 0;
  for (int k = 0; k < N; k++) sum += operands.left[row][k] * operands.right[k][column];
  return sum % MODULUS;
}

int main(void) {
  int me = cw_pe_id(), count = cw_pe_count();
  if (me == 0) {
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++) operands.left[i][j] = 7 * i - j, operands.right[i][j] = i * j + 40;
  } else {
    cw_wait(OPERANDS);
  }
  // The operands spread along a binary tree.
  for (int child = 2 * me + 1; child <= 2 * me + 2 && child < count; child++)
    cw_send(child, &operands, &operands, 2 * N * N, OPERANDS);

  for (int row = me; row < N; row += count) {
    for (int column = 0; column < N; column++) product[row][column] = entry(row, column);
    if (me != 0) cw_send(0, product[row], product[row], N, FIRST_ROW + row);
  }
  if (me != 0) return 0;

  int errors = 0;
  for (int row = 0; row < N; row++) {
    if (row % count != 0) cw_wait(FIRST_ROW + row);
    errors += product[row][row] != entry(row, row);
  }
  return errors;
}
