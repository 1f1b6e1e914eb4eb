#include <corewright.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { STACK_BYTES = 1 << 20 };

struct share {
  void (*work)(int id, int count, void *arg);
  void *arg;
  int id, count;
  pthread_t thread;
};

static void *cw_worker(void *own) {
  struct share *share = own;
  share->work(share->id, share->count, share->arg);
  return 0;
}

void cw_parallel(void (*work)(int id, int count, void *arg), void *arg) {
  int count = sysconf(_SC_NPROCESSORS_ONLN);
  struct share shares[count];
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  for (int id = 1; id < count; id++) {
    shares[id] = (struct share){work, arg, id, count, 0};
    if (pthread_create(&shares[id].thread, &attributes, cw_worker, &shares[id]) != 0) {
      fputs("cw_parallel: cannot start a thread\n", stderr);
      abort();
    }
  }
  work(0, count, arg);
  for (int id = 1; id < count; id++) pthread_join(shares[id].thread, 0);
}
