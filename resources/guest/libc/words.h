// What this library's files share. The string functions load and store only aligned words, so none
// can fault on a page that the bytes asked for do not reach.
#ifndef WORDS_H
#define WORDS_H

#include <stddef.h>
#include <stdint.h>

// A program may define the same name, and its own then wins.
#define REPLACEABLE __attribute__((weak))
#define ALSO_NAMED(function, name) \
  extern __typeof(function) name __attribute__((weak, alias(#function)))
#define INLINE static inline __attribute__((always_inline))

typedef uintptr_t __attribute__((may_alias)) word;
typedef unsigned char byte;

enum { WORD = sizeof(word), LONGEST_LINE = 256, PAGE = 4096 };
#define ONES ((word)-1 / 0xff)

INLINE size_t misalignment(const void *at) { return (uintptr_t)at % WORD; }

INLINE word repeated(byte value) {
  word all = value;
  for (int bits = 8; bits < 8 * WORD; bits *= 2) all |= all << bits;
  return all;
}

INLINE int has_zero(word bytes) { return ((bytes - ONES) & ~bytes & ONES << 7) != 0; }

// The word that begins `skip` bytes into `low` and ends in `high`. `skip` is not 0.
INLINE word straddling(word low, word high, size_t skip) {
  return low >> 8 * skip | high << 8 * (WORD - skip);
}

#endif
