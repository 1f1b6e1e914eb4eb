// The functions of <string.h> that take a length, a word at a time.
#include "words.h"

// Under SHORT bytes, aligning costs more than it saves.
enum { SHORT = 2 * WORD, UNROLL = 8, STRIDE = UNROLL * WORD };

REPLACEABLE void *memset(void *start, int value, size_t count) {
  byte *to = start, *end = to + count;
  if (count >= SHORT) {
    word fill = repeated(value);
    while (misalignment(to)) *to++ = value;
    for (byte *stop = to + ((end - to) & -STRIDE); to != stop; to += STRIDE)
      for (int i = 0; i < UNROLL; i++) ((word *)to)[i] = fill;
    for (byte *stop = end - misalignment(end); to != stop; to += WORD) *(word *)to = fill;
  }
  while (to != end) *to++ = value;
  return start;
}

// Also right if the ranges overlap and `to` is the lower.
INLINE void copy_upwards(byte *to, const byte *from, size_t count) {
  byte *end = to + count;
  if (count >= SHORT) {
    while (misalignment(to)) *to++ = *from++;
    byte *last = end - misalignment(end);
    size_t skip = misalignment(from);
    if (skip == 0) {
      for (byte *stop = to + ((end - to) & -STRIDE); to != stop; to += STRIDE, from += STRIDE) {
        word held[UNROLL];
        for (int i = 0; i < UNROLL; i++) held[i] = ((const word *)from)[i];
        for (int i = 0; i < UNROLL; i++) ((word *)to)[i] = held[i];
      }
      for (; to != last; to += WORD, from += WORD) *(word *)to = *(const word *)from;
    } else {
      const word *source = (const word *)(from - skip);
      from += last - to;
      for (word low = *source, high; to != last; to += WORD, low = high)
        *(word *)to = straddling(low, high = *++source, skip);
    }
  }
  while (to != end) *to++ = *from++;
}

INLINE void copy_downwards(byte *start, const byte *from, size_t count) {
  byte *to = start + count;
  from += count;
  if (count >= SHORT) {
    while (misalignment(to)) *--to = *--from;
    byte *last = to - ((to - start) & -WORD);
    size_t skip = misalignment(from);
    const word *source = (const word *)(from - skip);
    from -= to - last;
    if (skip == 0) {
      for (byte *stop = to - ((to - last) & -STRIDE); to != stop;) {
        word held[UNROLL];
        to -= STRIDE, source -= UNROLL;
        for (int i = 0; i < UNROLL; i++) held[i] = source[i];
        for (int i = 0; i < UNROLL; i++) ((word *)to)[i] = held[i];
      }
      while (to != last) *(word *)(to -= WORD) = *--source;
    } else {
      for (word high = *source, low; to != last; high = low)
        *(word *)(to -= WORD) = straddling(low = *--source, high, skip);
    }
  }
  while (to != start) *--to = *--from;
}

REPLACEABLE void *memcpy(void *to, const void *from, size_t count) {
  copy_upwards(to, from, count);
  return to;
}

REPLACEABLE void *mempcpy(void *to, const void *from, size_t count) {
  return (byte *)memcpy(to, from, count) + count;
}

REPLACEABLE void *memmove(void *to, const void *from, size_t count) {
  if ((uintptr_t)to - (uintptr_t)from >= count) copy_upwards(to, from, count);
  else copy_downwards(to, from, count);
  return to;
}

REPLACEABLE int memcmp(const void *left, const void *right, size_t count) {
  const byte *a = left, *b = right, *end = a + count;
  if (count >= SHORT) {
    for (; misalignment(a); a++, b++)
      if (*a != *b) return *a - *b;
    const byte *last = end - misalignment(end);
    size_t skip = misalignment(b);
    if (skip == 0) {
      while (a != last && *(const word *)a == *(const word *)b) a += WORD, b += WORD;
    } else {
      for (word low = *(const word *)(b - skip), high; a != last; a += WORD, b += WORD, low = high) {
        high = *(const word *)(b - skip + WORD);
        if (*(const word *)a != straddling(low, high, skip)) break;
      }
    }
  }
  for (; a != end; a++, b++)
    if (*a != *b) return *a - *b;
  return 0;
}

REPLACEABLE int bcmp(const void *left, const void *right, size_t count) {
  return memcmp(left, right, count);
}

REPLACEABLE void *memchr(const void *start, int value, size_t count) {
  const byte *at = start;
  for (; count && misalignment(at); at++, count--)
    if (*at == (byte)value) return (void *)at;
  for (word sought = repeated(value); count >= WORD; at += WORD, count -= WORD)
    if (has_zero(*(const word *)at ^ sought)) break;
  for (; count; at++, count--)
    if (*at == (byte)value) return (void *)at;
  return NULL;
}

REPLACEABLE void *__memrchr(const void *start, int value, size_t count) {
  const byte *at = (const byte *)start + count;
  for (; count && misalignment(at); count--)
    if (*--at == (byte)value) return (void *)at;
  for (word sought = repeated(value); count >= WORD; at -= WORD, count -= WORD)
    if (has_zero(((const word *)at)[-1] ^ sought)) break;
  for (; count; count--)
    if (*--at == (byte)value) return (void *)at;
  return NULL;
}
ALSO_NAMED(__memrchr, memrchr);
