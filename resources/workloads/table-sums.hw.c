// The sum of the elements of each row.
__attribute__((noinline)) void sum_rows(const int *table, int rows, int columns, int *sums) {
  for (int row = 0; row < rows; row++) {
    int sum = 0;
    for (int column = 0; column < columns; column++) sum += table[row * columns + column];
    sums[row] = sum;
  }
}

// The sum of the rows as vectors.
__attribute__((noinline)) void sum_columns(const int *table, int rows, int columns, int *sums) {
  for (int column = 0; column < columns; column++) {
    int sum = 0;
    for (int row = 0; row < rows; row++) sum += table[row * columns + column];
    sums[column] = sum;
  }
}
