// Without the A extension, each thread needs a seat at the lock of atomics.c. Both calls are made
// under musl's lock of the thread list, which an ending thread holds until it is gone.
#ifndef ATOMICS_H
#define ATOMICS_H

#include "words.h"

// Another thread's copy of a thread-local variable.
#define OF_THREAD(thread_pointer, variable) \
  (*(__typeof(variable) *)(thread_pointer + ((byte *)&variable - (byte *)__builtin_thread_pointer())))

#ifdef __riscv_atomic
INLINE int __atomics_seat(byte *thread_pointer) { return 1; }
INLINE void __atomics_unseat(byte *thread_pointer) {}
#else
// Returns whether there was a seat.
int __atomics_seat(byte *thread_pointer);
void __atomics_unseat(byte *thread_pointer);
#endif

#endif
