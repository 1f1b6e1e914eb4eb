// Halo exchange: for PEs, a five-point stencil on strips of a grid, which swap their edge rows.
// Arguments: [WIDTH [ROWS [STEPS]]]. Each PE has ROWS rows, and a message is one row.
#include "pe-common.h"

// A neighbour can be one step ahead, so odd and even steps have their own ids and grids.
enum { FROM_ABOVE = 0, FROM_BELOW = 2 };

static int width;

// Rows 0 and `rows` + 1 are the halo. At the grid's edge they stay zero, as the outer columns do.
static unsigned *new_strip(int rows, int first_row) {
  unsigned *strip = calloc((rows + 2) * width, sizeof *strip);
  for (int row = 1; row <= rows; row++)
    for (int x = 1; x < width - 1; x++) strip[row * width + x] = pe_word(first_row + row, x, 0) >> 16;
  return strip;
}

static void relax(const unsigned *old, unsigned *new, int first, int last) {
  for (int row = first; row <= last; row++)
    for (int at = row * width + 1; at < (row + 1) * width - 1; at++)
      new[at] = (4 * old[at] + old[at - 1] + old[at + 1] + old[at - width] + old[at + width]) / 8;
}

static unsigned checksum(const unsigned *strip, int rows, int first_row) {
  unsigned sum = 0;
  for (int at = 0; at < rows * width; at++) sum += strip[width + at] * (first_row * width + at + 1);
  return sum;
}

static unsigned serial_checksum(int rows, int steps) {
  unsigned *grids[] = {new_strip(rows, 0), new_strip(rows, 0)};
  for (int step = 0; step < steps; step++) relax(grids[step % 2], grids[1 - step % 2], 1, rows);
  return checksum(grids[steps % 2], rows, 0);
}

int main(int argc, char **argv) {
  width = argc > 1 ? atoi(argv[1]) : 64;
  int rows = argc > 2 ? atoi(argv[2]) : 4, steps = argc > 3 ? atoi(argv[3]) : 8;
  int me = cw_pe_id(), count = cw_pe_count(), above = me > 0, below = me < count - 1;
  pe_require(width >= 3 && width <= 4096 && rows >= 2 && rows <= 4096 && steps >= 1,
             "WIDTH is 3 to 4096, ROWS 2 to 4096, and STEPS at least 1");
  unsigned *strips[] = {new_strip(rows, me * rows), new_strip(rows, me * rows)};

  pe_begin();
  for (int step = 0; step < steps; step++) {
    int odd = step % 2;
    unsigned *old = strips[odd], *new = strips[!odd];
    if (above) cw_send(me - 1, old + width, old + (rows + 1) * width, width, FROM_BELOW + odd);
    if (below) cw_send(me + 1, old + rows * width, old, width, FROM_ABOVE + odd);
    // The inner rows need no halo, so they are computed while it travels.
    relax(old, new, 2, rows - 1);
    if (below) cw_wait(FROM_BELOW + odd);
    relax(old, new, rows, rows);
    if (above) cw_wait(FROM_ABOVE + odd);
    relax(old, new, 1, 1);
    cw_send_flush();
  }
  pe_end();

  unsigned sum = pe_gather(checksum(strips[steps % 2], rows, me * rows), 0);
  if (me != 0) return 0;
  printf("%d x %d grid, %d steps on %d PEs: checksum %08x\n", count * rows, width, steps, count, sum);
  return pe_verdict(sum == serial_checksum(count * rows, steps));
}
