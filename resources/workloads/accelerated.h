// What the workloads for accelerators share.
#include <corewright.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Where the compiler keeps a float, for inline assembly.
#ifdef __riscv_flen
#define FLOAT_REGISTER "f"
#else
#define FLOAT_REGISTER "r"
#endif

static inline int argument(int argc, char **argv, int position, int usual, int most) {
  if (position >= argc) return usual;
  char *end;
  long value = strtol(argv[position], &end, 10);
  if (end != argv[position] && !*end && value >= 0 && value <= most) return value;
  fprintf(stderr, "Argument %d must be from 0 to %d, not \"%s\".\n", position, most, argv[position]);
  exit(2);
}

// The place of argument 1 among `names`, which end with a null pointer. By default, `usual`.
static inline int version(int argc, char **argv, const char *const *names, int usual) {
  if (argc < 2) return usual;
  for (int index = 0; names[index]; index++)
    if (strcmp(argv[1], names[index]) == 0) return index;
  fprintf(stderr, "There is no version \"%s\". Choose from:", argv[1]);
  while (*names) fprintf(stderr, " %s", *names++);
  fprintf(stderr, "\n");
  exit(2);
}

// Zeroed words that start on a line. Arrays follow each other, as in one structure: malloc would
// put equal ones in the same cache sets, and slow the core down for no good reason.
static inline void *words(int count) {
  static _Alignas(256) char arena[24 << 20];
  static size_t used;
  void *start = arena + used;
  used += (4 * (size_t)count + 256) & -256;
  return start;
}

// Pushes the inputs out of a cache of up to 32 KiB, so that core and hardware both start from memory.
static inline void empty_cache(void) {
  static volatile char ballast[32 * 1024];
  for (unsigned at = 0; at < sizeof ballast; at += 16) (void)ballast[at];
}

static inline int verdict(int right) {
  puts(right ? "correct" : "WRONG");
  return !right;
}
