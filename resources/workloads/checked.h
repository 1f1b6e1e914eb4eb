// What self-checking workloads share: repeatable inputs, the measured region, and the verdict.
#ifndef CHECKED_H
#define CHECKED_H

#include <corewright.h>
#include <stdio.h>
#include <stdlib.h>

#define OWN_LINE __attribute__((aligned(64)))

// Random bits that depend only on the arguments, so that no thread's order changes the input.
static inline unsigned scramble(unsigned item, unsigned field) {
  unsigned bits = (item + 1) * 0x9e3779b1u + field * 0x7f4a7c15u;
  bits = (bits ^ bits >> 15) * 0x85ebca6bu;
  return bits ^ bits >> 13;
}

// Work in registers alone, at about four instructions a step.
static inline unsigned compute(unsigned value, int steps) {
  for (int i = 0; i < steps; i++) {
    value = value * 1664525u + 1013904223u;
    __asm__ volatile("" : "+r"(value));
  }
  return value;
}

static inline int number_between(const char *name, const char *text, int least, int most) {
  char *end;
  long value = strtol(text, &end, 10);
  if (end != text && !*end && value >= least && value <= most) return value;
  fprintf(stderr, "%s is %d to %d, not \"%s\"\n", name, least, most, text);
  exit(2);
}

static inline void *lines_for(size_t count, size_t size) {
  void *memory = aligned_alloc(64, (count * size + 63) & -64);
  if (memory) return memory;
  fputs("Out of memory\n", stderr);
  exit(2);
}

// Every thread calls these two. With a barrier on each side of the start, no work can slip before it.
static inline void region_begin(int id) {
  cw_barrier();
  if (id == 0) cw_roi_begin();
  cw_barrier();
}

static inline void region_end(int id) {
  cw_barrier();
  if (id == 0) cw_roi_end();
}

// Returns the exit code.
static inline int verdict(int right) {
  puts(right ? "The result is correct." : "The result is WRONG.");
  return !right;
}

#endif
