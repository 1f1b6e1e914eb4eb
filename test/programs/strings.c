// Calls the string functions at every alignment and at many lengths, on text that ends at an unmapped
// page or begins after one. It prints a digest for each, which any right library gives.
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>

enum { PAGE = 4096, SPAN = 96, ROUNDS = 1200 };

static uint32_t state = 1, digest;
static char *pages[2];

static uint32_t draw(uint32_t bound) { return ((state = state * 1664525 + 1013904223) >> 8) % bound; }
static void note(long value) { digest = (digest ^ (uint32_t)value) * 16777619 + 1; }
static void note_sign(int value) { note((value > 0) - (value < 0)); }
static void note_place(const void *at, const char *base) { note(at ? (char *)at - base : -1); }

// These bytes are the ones that tests for a zero byte in a word can mistake.
static char letter(void) { return "\x01\x7f\x80\x81\xff" "a"[draw(6)]; }

#define CHECK(name, use)                                                                   \
  do {                                                                                     \
    digest = 0;                                                                            \
    for (int round = 0; round < ROUNDS; round++) {                                         \
      size_t n = draw(draw(2) ? 14 : 80), k = draw(n + 1);                                 \
      char *area = pages[0] + draw(2) * (PAGE - SPAN), *other = pages[1] + PAGE - SPAN;    \
      char *a = area + (area == pages[0] ? draw(8) : SPAN - 1 - n - draw(2) * draw(8));    \
      char *b = other + SPAN - 1 - n - draw(2) * draw(8);                                  \
      int c = draw(8) ? letter() : draw(2) * 0x162;                                        \
      for (int i = 0; i < SPAN / 4; i++)                                                   \
        ((uint32_t *)area)[i] = 0x00550055, ((uint32_t *)other)[i] = 0x66006666;           \
      for (size_t i = 0; i < n; i++) a[i] = b[i] = draw(8) ? 'c' + i % 16 : letter();      \
      a[n] = b[n] = 0;                                                                     \
      if (draw(2) && k < n) b[k] = draw(4) ? letter() : 0;                                 \
      use;                                                                                 \
      for (int i = 0; i < SPAN / 4; i++) note(((uint32_t *)area)[i]);                      \
      (void)c;                                                                             \
    }                                                                                      \
    printf("%s %08x\n", name, digest);                                                     \
  } while (0)

int main(void) {
  for (int i = 0; i < 2; i++) {
    pages[i] = (char *)mmap(0, 3 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + PAGE;
    mprotect(pages[i], PAGE, PROT_READ | PROT_WRITE);
  }
  CHECK("memset", note_place(memset(a, c, n + 1), a));
  CHECK("memcpy", (memset(a, 1, n), note_place(memcpy(a, b, n + 1), a)));
  CHECK("mempcpy", note_place(mempcpy(a, b + k, n - k), a));
  CHECK("memmove up", (k %= 9, note_place(memmove(a + k, a, n - k), a)));
  CHECK("memmove down", (k %= 9, note_place(memmove(a, a + k, n + 1 - k), a)));
  CHECK("memcmp", (note_sign(memcmp(a, b, n + 1)), note(!bcmp(b, a, n))));
  CHECK("memchr", (note_place(memchr(a, c, n + 1), a), note_place(memrchr(a, c, n), a)));
  CHECK("strlen", (note(strlen(b)), note(strnlen(a, k)), note(strnlen(b, PAGE))));
  CHECK("strcpy", (memset(a, 1, n), note_place(strcpy(a, b), a), note_place(stpcpy(a, b + k), a)));
  CHECK("strncpy", (note_place(strncpy(a, b + k, n), a), note_place(stpncpy(a, b, k), a)));
  CHECK("strcat", (a[k] = 0, note_place(strcat(a, b + k), a)));
  CHECK("strncat", (a[k] = 0, note_place(strncat(a, b, n - k), a)));
  CHECK("strcmp", (note_sign(strcmp(a, b)), note_sign(strcmp(b, a))));
  CHECK("strncmp", (note_sign(strncmp(a, b, draw(n + 2))), note_sign(strncmp(b, a, PAGE))));
  CHECK("strchr", (note_place(strchr(a, c), a), note_place(strchrnul(b, c), b)));
  CHECK("strrchr", note_place(strrchr(a, c), a));
}
