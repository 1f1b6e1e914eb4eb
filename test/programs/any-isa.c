// Uses each extension's work, in the program and in the libraries. It prints the same for every ISA.
#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 5, ROUNDS = 60 };

static volatile double two = 2, half = 0.5;
static volatile float third = 1 / 3.0f;
static volatile long long large = 123456789012345;
static volatile int seven = 7;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int locked;
static atomic_int counted;
static _Atomic long long wide;
static jmp_buf back;

static void *work(void *gift) {
  free(gift);
  for (int i = 0; i < ROUNDS; i++) {
    counted++;
    wide += 1ll << 31;
    pthread_mutex_lock(&lock);
    locked++;
    pthread_mutex_unlock(&lock);
  }
  return strdup("done");
}

int main(void) {
  printf("%.3f %.9f %.3f %.9f\n", two * 2.5, sin(half), atof("1.25"), pow(two, half));
  printf("%.5f %.5f %ld\n", sqrtf(third), fmaf(third, third, 1), lrint(two + half));
  printf("%lld %lld %d %d\n", large / seven, large * seven, -1000 / seven, 1000 % seven);
  if (!setjmp(back)) longjmp(back, 1);
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], 0, work, malloc(20));
  for (int i = 0; i < THREADS; i++) {
    void *word;
    pthread_join(threads[i], &word);
    printf("%s ", (char *)word);
  }
  printf("%d %d %lld\n", counted, locked, wide);
}
