// Arguments and the last line of output, for the kernels of the tsvm template.
#pragma once
#include <stdio.h>
#include <stdlib.h>

static int argument(int argc, char **argv, int position, const char *name, int usual, int most) {
  if (position >= argc) return usual;
  char *end;
  long long value = strtoll(argv[position], &end, 10);
  if (*end == 0 && value >= 1 && value <= most) return value;
  fprintf(stderr, "%s must be a whole number from 1 to %d, not \"%s\"\n", name, most, argv[position]);
  exit(2);
}

static int verdict(int right) {
  puts(right ? "The result is correct." : "The result is WRONG.");
  return !right;
}
