// The start-up code of a freestanding program, and the routines that the compiler itself calls.
// Nothing clears .bss: the image has its zeros, and a message may arrive there before main() runs.
#include <stddef.h>
#include <stdint.h>

#define REPLACEABLE __attribute__((weak))

typedef void (*Hook)(void);
extern Hook __constructors[], __destructors[], __destructors_end[];
int main(int argc, char **argv);

REPLACEABLE _Noreturn void exit(int code) {
  for (Hook *hook = __destructors_end; hook != __destructors;) (*--hook)();
  // Linux's exit_group, so that the same executable runs in Corewright.
  register int a0 __asm__("a0") = code, a7 __asm__("a7") = 94;
  __asm__ volatile("ecall" : : "r"(a0), "r"(a7) : "memory");
  __builtin_unreachable();
}

REPLACEABLE _Noreturn void abort(void) { __builtin_trap(); }

REPLACEABLE _Noreturn void __assert_fail(const char *text, const char *file, int line,
                                         const char *function) {
  __builtin_trap();
}

__attribute__((used)) static void run_main(void) {
  static char name[] = "program", *arguments[] = {name, NULL};
  for (Hook *hook = __constructors; hook != __destructors; hook++) (*hook)();
  exit(main(1, arguments));
}

__attribute__((naked, section(".start"))) void _start(void) {
  __asm__("la sp, __stack_top\n\tj run_main");
}

REPLACEABLE void *memmove(void *to, const void *from, size_t size) {
  unsigned char *target = to;
  const unsigned char *source = from;
  if ((uintptr_t)to < (uintptr_t)from)
    while (size--) *target++ = *source++;
  else
    while (size--) target[size] = source[size];
  return to;
}

REPLACEABLE void *memcpy(void *to, const void *from, size_t size) { return memmove(to, from, size); }

REPLACEABLE void *memset(void *to, int value, size_t size) {
  for (unsigned char *target = to; size--;) *target++ = value;
  return to;
}

REPLACEABLE int memcmp(const void *left, const void *right, size_t size) {
  for (const unsigned char *a = left, *b = right; size--; a++, b++)
    if (*a != *b) return *a - *b;
  return 0;
}

// The compiler turns a memcmp() that is only tested for zero into this.
REPLACEABLE int bcmp(const void *left, const void *right, size_t size) {
  return memcmp(left, right, size);
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor) {
  uint64_t remainder = 0;
  for (int bit = 0; bit < 64; bit++) {
    remainder = remainder << 1 | dividend >> 63;
    dividend <<= 1;
    if (remainder >= divisor) remainder -= divisor, dividend |= 1;
  }
  return dividend;
}

static uint64_t magnitude(int64_t value) { return value < 0 ? -(uint64_t)value : (uint64_t)value; }

int64_t __divdi3(int64_t dividend, int64_t divisor) {
  uint64_t quotient = __udivdi3(magnitude(dividend), magnitude(divisor));
  return (dividend < 0) != (divisor < 0) ? -quotient : quotient;
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor) {
  return dividend - __udivdi3(dividend, divisor) * divisor;
}

int64_t __moddi3(int64_t dividend, int64_t divisor) {
  return dividend - (uint64_t)__divdi3(dividend, divisor) * divisor;
}

// 64-bit shifts, which code that is optimized for size calls.
typedef union {
  uint64_t whole;
  struct {
    uint32_t low, high;
  };
} Halves;

uint64_t __ashldi3(uint64_t value, int by) {
  Halves x = {value};
  if (by >= 32) x.high = x.low << (by - 32), x.low = 0;
  else if (by > 0) x.high = x.high << by | x.low >> (32 - by), x.low <<= by;
  return x.whole;
}

uint64_t __lshrdi3(uint64_t value, int by) {
  Halves x = {value};
  if (by >= 32) x.low = x.high >> (by - 32), x.high = 0;
  else if (by > 0) x.low = x.low >> by | x.high << (32 - by), x.high >>= by;
  return x.whole;
}

int64_t __ashrdi3(int64_t value, int by) {
  return value < 0 ? ~__lshrdi3(~value, by) : __lshrdi3(value, by);
}
