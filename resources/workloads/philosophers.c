// Deadlock: three philosophers each take the fork on their left, then wait for the other.
// Arguments: [ordered]. With it, forks are taken in a fixed order, and all of them eat.
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

static pthread_mutex_t fork_a, fork_b, fork_c;
static pthread_mutex_t *const forks[] = {&fork_a, &fork_b, &fork_c};
static int ordered;

static void *philosopher(void *own) {
  int seat = (intptr_t)own, first = seat, second = (seat + 1) % 3;
  if (ordered && first > second) {
    first = second;
    second = seat;
  }
  pthread_mutex_lock(forks[first]);
  printf("philosopher %d has one fork\n", seat);
  usleep(100);
  pthread_mutex_lock(forks[second]);
  printf("philosopher %d eats\n", seat);
  pthread_mutex_unlock(forks[second]);
  pthread_mutex_unlock(forks[first]);
  return 0;
}

int main(int argc, char **argv) {
  pthread_t table[3];
  ordered = argc > 1;
  for (intptr_t seat = 0; seat < 3; seat++) pthread_create(&table[seat], 0, philosopher, (void *)seat);
  for (int seat = 0; seat < 3; seat++) pthread_join(table[seat], 0);
  puts("Everyone has eaten.");
}
