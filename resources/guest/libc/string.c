// The functions of <string.h> that stop at a null character, a word at a time.
#define _GNU_SOURCE
#include <string.h>

#include "words.h"

void *__memrchr(const void *start, int value, size_t count);

INLINE char *end_of(const char *at) {
  for (; misalignment(at); at++)
    if (!*at) return (char *)at;
  while (!has_zero(*(const word *)at)) at += WORD;
  while (*at) at++;
  return (char *)at;
}

// Whether a string ends in the aligned word `low`, not counting its first `skip` bytes.
INLINE int ends_in(word low, size_t skip) { return has_zero(straddling(low, -1, skip)); }

REPLACEABLE size_t strlen(const char *text) { return end_of(text) - text; }

REPLACEABLE size_t strnlen(const char *text, size_t most) {
  const char *end = memchr(text, 0, most);
  return end ? (size_t)(end - text) : most;
}

REPLACEABLE char *__stpcpy(char *to, const char *from) {
  for (; misalignment(to); to++, from++)
    if (!(*to = *from)) return to;
  size_t skip = misalignment(from);
  word low = *(const word *)(from - skip), high;
  if (skip == 0) {
    for (; !has_zero(low); to += WORD, low = *(const word *)(from += WORD)) *(word *)to = low;
  } else if (!ends_in(low, skip)) {
    for (; !has_zero(high = *(const word *)(from - skip + WORD)); low = high) {
      *(word *)to = straddling(low, high, skip);
      to += WORD, from += WORD;
    }
  }
  while ((*to = *from++)) to++;
  return to;
}
ALSO_NAMED(__stpcpy, stpcpy);

REPLACEABLE char *strcpy(char *to, const char *from) {
  __stpcpy(to, from);
  return to;
}

REPLACEABLE char *__stpncpy(char *to, const char *from, size_t room) {
  size_t length = strnlen(from, room);
  memcpy(to, from, length);
  return memset(to + length, 0, room - length);
}
ALSO_NAMED(__stpncpy, stpncpy);

REPLACEABLE char *strncpy(char *to, const char *from, size_t room) {
  __stpncpy(to, from, room);
  return to;
}

REPLACEABLE char *strcat(char *to, const char *from) {
  __stpcpy(end_of(to), from);
  return to;
}

REPLACEABLE char *strncat(char *to, const char *from, size_t most) {
  size_t length = strnlen(from, most);
  char *end = memcpy(end_of(to), from, length);
  end[length] = 0;
  return to;
}

// Without `is_bounded`, the compiler drops all the counting.
INLINE int compare(const byte *a, const byte *b, size_t most, int is_bounded) {
#define HAS_LEFT(count) (!is_bounded || most >= (count))
  for (; HAS_LEFT(1) && misalignment(a); a++, b++, most--)
    if (*a != *b || !*a) return *a - *b;
  size_t skip = misalignment(b);
  if (skip == 0) {
    for (; HAS_LEFT(WORD); a += WORD, b += WORD, most -= WORD)
      if (*(const word *)a != *(const word *)b || has_zero(*(const word *)a)) break;
  } else if (HAS_LEFT(WORD) && !ends_in(*(const word *)(b - skip), skip)) {
    word low = *(const word *)(b - skip), high;
    for (; HAS_LEFT(WORD); a += WORD, b += WORD, most -= WORD, low = high) {
      high = *(const word *)(b - skip + WORD);
      if (has_zero(high) || *(const word *)a != straddling(low, high, skip)) break;
    }
  }
  for (; HAS_LEFT(1); a++, b++, most--)
    if (*a != *b || !*a) return *a - *b;
  return 0;
#undef HAS_LEFT
}

REPLACEABLE int strcmp(const char *left, const char *right) {
  return compare((const byte *)left, (const byte *)right, 0, 0);
}

REPLACEABLE int strncmp(const char *left, const char *right, size_t most) {
  return compare((const byte *)left, (const byte *)right, most, 1);
}

REPLACEABLE char *__strchrnul(const char *at, int value) {
  for (; misalignment(at); at++)
    if (!*at || *at == (char)value) return (char *)at;
  word sought = repeated(value);
  while (!(has_zero(*(const word *)at) | has_zero(*(const word *)at ^ sought))) at += WORD;
  while (*at && *at != (char)value) at++;
  return (char *)at;
}
ALSO_NAMED(__strchrnul, strchrnul);

REPLACEABLE char *strchr(const char *text, int value) {
  char *at = __strchrnul(text, value);
  return *at == (char)value ? at : NULL;
}

REPLACEABLE char *strrchr(const char *text, int value) {
  return __memrchr(text, value, end_of(text) - text + 1);
}
