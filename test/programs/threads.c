// Every kind of pthread synchronization. The output does not depend on the interleaving.
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { THREADS = 6, ROUNDS = 20 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t readers = PTHREAD_RWLOCK_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_spinlock_t spin;
static pthread_barrier_t barrier;
static sem_t done;
static atomic_int ticket, counted;
static unsigned turn, chain, spun, written, initialized;
static _Thread_local int own = 100;

static void initialize(void) { initialized++; }

static void *work(void *argument) {
  int id = (intptr_t)argument;
  pthread_once(&once, initialize);
  for (int round = 0; round < ROUNDS; round++) {
    pthread_mutex_lock(&mutex);
    while (turn % THREADS != id) pthread_cond_wait(&changed, &mutex);
    chain = chain * 31 + id + turn++;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);

    pthread_spin_lock(&spin);
    spun++;
    pthread_spin_unlock(&spin);
    pthread_rwlock_wrlock(&readers);
    written += id;
    pthread_rwlock_unlock(&readers);
    atomic_fetch_add(&counted, id);
    own += id;
    if (round % 5 == 0) pthread_barrier_wait(&barrier);
    else sched_yield();
  }
  while (ticket != THREADS - 1 - id) {}
  printf("thread %d has %d\n", id, own);
  ticket++;
  sem_post(&done);
  return (void *)(intptr_t)(id * id);
}

static void *sleep_on(void *unused) {
  for (;;) sleep(1000);
}

int main(void) {
  pthread_t threads[THREADS], sleeper;
  pthread_spin_init(&spin, 0);
  pthread_barrier_init(&barrier, 0, THREADS);
  sem_init(&done, 0, 0);
  pthread_create(&sleeper, 0, sleep_on, 0);
  for (intptr_t id = 0; id < THREADS; id++) pthread_create(&threads[id], 0, work, (void *)id);
  for (int id = 0; id < THREADS; id++) sem_wait(&done);
  intptr_t squares = 0;
  void *value;
  for (int id = 0; id < THREADS; id++) {
    pthread_join(threads[id], &value);
    squares += (intptr_t)value;
  }
  printf("%u %u %u %u %d %d\n", chain, spun, written, initialized, counted, (int)squares);

  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  now.tv_nsec = (now.tv_nsec + 50000) % 1000000000;
  printf("timed out: %d\n", sem_timedwait(&done, &now) == -1 && errno == ETIMEDOUT);
  pthread_cancel(sleeper);
  pthread_join(sleeper, &value);
  printf("cancelled: %d\n", value == PTHREAD_CANCELED);
}
