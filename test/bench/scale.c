// `scale WHAT COUNT` asks the kernel for much of one thing. Without arguments it does nothing.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

static pthread_barrier_t gate;

static void *meet(void *unused) {
  for (int round = 0; round < 20; round++) pthread_barrier_wait(&gate);
  return unused;
}

static void touch(int mebibytes) {
  volatile char *block = malloc(mebibytes << 20);
  for (int at = 0; at < mebibytes << 20; at += 64) block[at] = 1;
}

static void map(int count) {
  for (int i = 0; i < count; i++)
    if (mmap(0, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED) abort();
}

static void threads(int count) {
  pthread_t *all = malloc(count * sizeof *all);
  pthread_barrier_init(&gate, 0, count);
  for (int i = 0; i < count; i++)
    if (pthread_create(&all[i], 0, meet, 0)) abort();
  for (int i = 0; i < count; i++) pthread_join(all[i], 0);
}

static void files(int count) {
  char name[16];
  struct stat status;
  for (int i = 0; i < 2 * count; i++) {
    sprintf(name, "%d", i % count);
    if (i < count ? fclose(fopen(name, "w")) : stat(name, &status) || remove(name)) abort();
  }
}

int main(int argc, char **argv) {
  if (argc < 3) return 0;
  int count = atoi(argv[2]);
  if (!strcmp(argv[1], "touch")) touch(count);
  if (!strcmp(argv[1], "map")) map(count);
  if (!strcmp(argv[1], "threads")) threads(count);
  if (!strcmp(argv[1], "files")) files(count);
  if (!strcmp(argv[1], "print"))
    for (int i = 0; i < count; i++) printf("line %d\n", i);
}
