// Part of <corewright.h>: messages between PEs. docs/network.md describes each call.
#ifndef COREWRIGHT_NETWORK_H
#define COREWRIGHT_NETWORK_H

// Ids count cluster by cluster, with the PEs on the root last.
static inline int cw_pe_id(void) {
  int id;
  __asm__ volatile(".insn r 0x2b, 3, 0, %0, zero, zero" : "=r"(id));
  return id;
}

static inline int cw_pe_count(void) {
  int count;
  __asm__ volatile(".insn r 0x2b, 4, 0, %0, zero, zero" : "=r"(count));
  return count;
}

// Queues a copy of `words` words from this PE's memory to the address `to` in that of `pe`, where
// it then sets the flag `id` (0 to 255). Leave the words unchanged until they have been sent.
static inline void cw_send(int pe, const void *from, void *to, int words, int id) {
  register int a0 __asm__("a0") = pe;
  register const void *a1 __asm__("a1") = from;
  register void *a2 __asm__("a2") = to;
  register int a3 __asm__("a3") = words;
  register int a4 __asm__("a4") = id;
  __asm__ volatile(".insn r 0x2b, 0, 0, zero, zero, zero"
                   :
                   : "r"(a0), "r"(a1), "r"(a2), "r"(a3), "r"(a4)
                   : "memory");
}

// Waits until this PE's queued sends have left its memory.
static inline void cw_send_flush(void) {
  __asm__ volatile(".insn r 0x2b, 1, 0, zero, zero, zero" ::: "memory");
}

// Waits until the flag `id` is set, and clears it.
static inline void cw_wait(int id) {
  __asm__ volatile(".insn r 0x2b, 2, 0, zero, %0, zero" : : "r"(id) : "memory");
}

#endif
