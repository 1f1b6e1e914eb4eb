// Six-step FFT: transposes and FFTs of rows on a square of points, in the style of SPLASH-2.
// Arguments: [LOG2_POINTS], an even number.
#include <math.h>

#include "checked.h"

typedef struct { double re, im; } point;

// A line more in each row keeps a column out of a single set of the cache.
enum { PADDING = 2, TILE = 2, CHECKED_BINS = 4 };

static int side, pitch;
static point *data, *scratch;
// The powers of the root of unity for one row, and the first `side` of those for all points.
static point *coarse, *fine;

static point times(point a, point b) {
  return (point){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
static point root(unsigned power) { return times(coarse[power / side % side], fine[power % side]); }
static point input(int n) {
  return (point){scramble(n, 0) % 256 / 256.0, scramble(n, 1) % 256 / 256.0};
}

// Each thread starts at its own columns, so that the threads read from different ones.
static void transpose(point *to, const point *from, int first, int end) {
  for (int step = 0; step < side; step += TILE) {
    int column = (first / TILE * TILE + step) % side;
    for (int i = first; i < end; i++)
      for (int j = column; j < column + TILE; j++) to[i * pitch + j] = from[j * pitch + i];
  }
}

static void transform_row(point *row) {
  for (int i = 1, j = 0; i < side; i++) {
    int bit = side / 2;
    for (; j & bit; bit /= 2) j ^= bit;
    j |= bit;
    if (i < j) {
      point held = row[i];
      row[i] = row[j];
      row[j] = held;
    }
  }
  for (int half = 1, stride = side / 2; half < side; half *= 2, stride /= 2)
    for (int start = 0; start < side; start += 2 * half)
      for (int k = 0; k < half; k++) {
        point even = row[start + k], odd = times(row[start + half + k], coarse[k * stride]);
        row[start + k] = (point){even.re + odd.re, even.im + odd.im};
        row[start + half + k] = (point){even.re - odd.re, even.im - odd.im};
      }
}

static void work(int id, int count, void *unused) {
  int first = id * side / count, end = (id + 1) * side / count;
  for (int i = first; i < end; i++)
    for (int j = 0; j < side; j++) data[i * pitch + j] = input(i * side + j);
  region_begin(id);
  transpose(scratch, data, first, end);
  for (int i = first; i < end; i++) {
    point *row = scratch + i * pitch;
    transform_row(row);
    for (int j = 0; j < side; j++) row[j] = times(row[j], root(i * j));
  }
  cw_barrier();
  transpose(data, scratch, first, end);
  for (int i = first; i < end; i++) transform_row(data + i * pitch);
  cw_barrier();
  transpose(scratch, data, first, end);
  region_end(id);
}

// A few bins follow the definition, and all of them together keep the energy and the first point.
static int is_right(void) {
  int points = side * side, right = 1;
  double energy = 0, total = 0;
  for (int n = 0; n < points; n++) {
    point in = input(n), out = scratch[n / side * pitch + n % side];
    energy += in.re * in.re + in.im * in.im - (out.re * out.re + out.im * out.im) / points;
    total += out.re;
  }
  for (int i = 0; i < CHECKED_BINS; i++) {
    unsigned bin = scramble(i, 2) % points;
    point rest = scratch[bin / side * pitch + bin % side];
    for (int n = 0; n < points; n++) {
      point term = times(input(n), root(n * bin));
      rest = (point){rest.re - term.re, rest.im - term.im};
    }
    right &= fabs(rest.re) + fabs(rest.im) < 1e-9 * points;
  }
  return right && fabs(energy) < 1e-9 * points && fabs(total / points - input(0).re) < 1e-9;
}

int main(int argc, char **argv) {
  int log2_points = argc > 1 ? number_between("LOG2_POINTS", argv[1], 2, 22) : 14;
  if (log2_points % 2) {
    fputs("LOG2_POINTS must be even, so that the points make a square\n", stderr);
    return 2;
  }
  side = 1 << log2_points / 2;
  pitch = side + PADDING;
  data = lines_for(side * pitch, sizeof *data);
  scratch = lines_for(side * pitch, sizeof *scratch);
  coarse = lines_for(side, sizeof *coarse);
  fine = lines_for(side, sizeof *fine);
  for (int k = 0; k < side; k++) {
    double angle = -2 * M_PI * k / side;
    coarse[k] = (point){cos(angle), sin(angle)};
    fine[k] = (point){cos(angle / side), sin(angle / side)};
  }
  cw_parallel(work, 0);
  return verdict(is_right());
}
