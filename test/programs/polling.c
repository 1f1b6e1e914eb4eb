// In each round all threads but one poll a flag under a lock, and that one needs the lock to set it.
// Arguments: mutex|trylock|spin|rwlock|semaphore THREADS ROUNDS WORK. WORK is done under the lock.
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const kinds[] = {"mutex", "trylock", "spin", "rwlock", "semaphore"};
enum { MUTEX, TRYLOCK, SPIN, RWLOCK, SEMAPHORE };

static int kind, threads, rounds, work, finished;
static _Alignas(64) pthread_mutex_t mutex;
static pthread_spinlock_t spin;
static pthread_rwlock_t rwlock;
static sem_t semaphore;

static void lock(void) {
  if (kind == MUTEX) pthread_mutex_lock(&mutex);
  if (kind == SPIN) pthread_spin_lock(&spin);
  if (kind == RWLOCK) pthread_rwlock_wrlock(&rwlock);
  if (kind == SEMAPHORE) sem_wait(&semaphore);
  while (kind == TRYLOCK && pthread_mutex_trylock(&mutex)) continue;
}

static void unlock(void) {
  if (kind == SPIN) pthread_spin_unlock(&spin);
  else if (kind == RWLOCK) pthread_rwlock_unlock(&rwlock);
  else if (kind == SEMAPHORE) sem_post(&semaphore);
  else pthread_mutex_unlock(&mutex);
}

static void delay(int count) {
  for (volatile int i = 0; i < count; i++) continue;
}

static void *take_part(void *argument) {
  int id = (long)argument;
  for (int round = 0; round < rounds; round++) {
    if (id == round % threads) delay(500 + 7 * round);
    for (int seen = round; seen <= round;) {
      lock();
      if (id == round % threads) finished++;
      seen = finished;
      delay(work);
      unlock();
    }
  }
  return 0;
}

int main(int argc, char **argv) {
  while (strcmp(argv[1], kinds[kind])) kind++;
  threads = atoi(argv[2]), rounds = atoi(argv[3]), work = atoi(argv[4]);
  sem_init(&semaphore, 0, 1);
  pthread_t others[threads];
  for (long id = 1; id < threads; id++) pthread_create(&others[id], 0, take_part, (void *)id);
  take_part(0);
  for (int id = 1; id < threads; id++) pthread_join(others[id], 0);
  printf("%d\n", finished);
}
