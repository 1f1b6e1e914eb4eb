#include <corewright/exu.h>

// Places in DR. The LSU fills a few lines in turn, and stays one line ahead of the threads.
enum { LINES = 12, RESULT = 13, PARTIAL = 16, BUFFER = 32, BUFFER_LINES = 4 };

static float add_lines(int first, int count) {
  exu_wait(EXU_LSU);
  float sum = 0;
  for (int line = 0, lines = exu_get(LINES); line < lines; line++) {
    exu_wait(EXU_LSU);
#pragma unroll
    for (int word = first; word < first + count; word++)
      sum += exu_get_float(BUFFER + line % BUFFER_LINES * 4 + word);
  }
  return sum;
}

void sum_all(void) {
  for (;;) {
    exu_set_float(RESULT, add_lines(0, 4));
    exu_release(EXU_LSU);
  }
}

static void help(int thread) {
  for (;;) {
    exu_set_float(PARTIAL + thread, add_lines(thread, 1));
    exu_barrier(0);
  }
}

void sum_first(void) {
  for (;;) {
    float sum = add_lines(0, 1);
    exu_barrier(EXU_THREAD(1) | EXU_THREAD(2) | EXU_THREAD(3));
    sum = (sum + exu_get_float(PARTIAL + 1)) +
          (exu_get_float(PARTIAL + 2) + exu_get_float(PARTIAL + 3));
    exu_set_float(RESULT, sum);
    exu_release(EXU_LSU);
  }
}

void sum_second(void) { help(1); }
void sum_third(void) { help(2); }
void sum_fourth(void) { help(3); }
