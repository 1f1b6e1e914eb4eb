// A random program that is free of races but shares lines. Arguments: SEED WORDS.
// In each phase a word has one writer, who alone may read it, or none, and then all may.
#include <corewright.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { PHASES = 24, MOST_WORDS = 512, MOST_THREADS = 8 };

static unsigned seed, words, tally, hashes[MOST_THREADS];
static volatile unsigned memory[MOST_WORDS];

static unsigned draw(unsigned a, unsigned b, unsigned c) {
  unsigned bits = (seed + a * 7919 + b * 104729 + c) * 0x9e3779b1u;
  bits = (bits ^ bits >> 15) * 0x85ebca6bu;
  return bits ^ bits >> 13;
}

static void work(int id, int count, void *unused) {
  unsigned hash = id;
  double drift = 0;
  for (int phase = 0; phase < PHASES; phase++) {
    unsigned steps = draw(phase, id, 1000) % 4 ? draw(phase, id, 1001) % 8 : 60;
    for (unsigned step = 0; step < steps; step++) {
      unsigned choice = draw(phase, id, step), word = (choice / 64 + hash % 2) % words;
      int writer = draw(phase, 99, word) % (count + 2);
      if (writer == id && choice % 2) memory[word] = hash + step;
      else if (writer == id || writer >= count) hash = hash * 31 + memory[word];
      drift += hash % 8;
      if (choice % 61 == 0) __atomic_fetch_add(&tally, hash, __ATOMIC_RELAXED);
      if (choice % 59 == 0 && writer == id) getcwd((char *)&memory[word], 4);
    }
    cw_barrier();
  }
  hashes[id] = hash + (unsigned)drift;
}

int main(int argc, char **argv) {
  seed = atoi(argv[1]);
  words = atoi(argv[2]);
  cw_parallel(work, 0);
  for (int id = 0; id < MOST_THREADS; id++) printf("%x ", hashes[id]);
  for (unsigned word = 0; word < words; word++) tally = tally * 31 + memory[word];
  printf("%x\n", tally);
}
