// Matrix multiply: pthreads share the rows of C = A x B.
// Arguments: [SIZE [THREADS]]. By default there is one thread for each core.
#include <corewright.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int size, threads;
static int *a, *b, *c;
static pthread_barrier_t start, finish;

static void *multiply(void *own) {
  int id = (intptr_t)own, n = size;
  pthread_barrier_wait(&start);
  if (id == 0) cw_roi_begin();
  for (int i = id * n / threads; i < (id + 1) * n / threads; i++)
    for (int j = 0; j < n; j++) {
      int sum = 0;
      for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
      c[i * n + j] = sum;
    }
  pthread_barrier_wait(&finish);
  if (id == 0) cw_roi_end();
  return 0;
}

// The sum of all of C follows from the column sums of A and the row sums of B.
static int is_right(void) {
  long long expected = 0, total = 0;
  for (int k = 0; k < size; k++) {
    long long column = 0, row = 0;
    for (int i = 0; i < size; i++) {
      column += a[i * size + k];
      row += b[k * size + i];
      total += c[k * size + i];
    }
    expected += column * row;
  }
  printf("%d x %d on %d threads: the sum is %lld\n", size, size, threads, total);
  return total == expected;
}

int main(int argc, char **argv) {
  size = argc > 1 ? atoi(argv[1]) : 80;
  threads = argc > 2 ? atoi(argv[2]) : sysconf(_SC_NPROCESSORS_ONLN);
  if (size < 1 || size > 4096 || threads < 1 || threads > 1024) {
    fputs("SIZE is 1 to 4096, and THREADS 1 to 1024\n", stderr);
    return 2;
  }
  a = malloc(size * size * sizeof *a);
  b = malloc(size * size * sizeof *b);
  c = malloc(size * size * sizeof *c);
  for (int i = 0; i < size * size; i++) {
    a[i] = i % 17;
    b[i] = i % 23;
  }

  pthread_t others[threads];
  pthread_barrier_init(&start, 0, threads);
  pthread_barrier_init(&finish, 0, threads);
  for (intptr_t id = 1; id < threads; id++) pthread_create(&others[id], 0, multiply, (void *)id);
  multiply(0);
  for (int id = 1; id < threads; id++) pthread_join(others[id], 0);

  int right = is_right();
  puts(right ? "The result is correct." : "The result is WRONG.");
  return !right;
}
