// Part of <corewright.h>: transactional memory. docs/htm.md describes each call.
#ifndef COREWRIGHT_HTM_H
#define COREWRIGHT_HTM_H

// A rollback restores every register, so the compiler only has to keep memory accesses in place.
#define CW_HTM(function) __asm__ volatile(".insn r 0x0b, 1, " #function ", zero, zero, zero" ::: "memory")

// Transactions nest. Only the outermost commit shows their writes to other threads.
static inline void cw_tx_begin(void) { CW_HTM(0); }
static inline void cw_tx_commit(void) { CW_HTM(1); }

// Undoes the outermost transaction, and runs it again.
static inline void cw_tx_abort(void) { CW_HTM(2); }

// Between these two, all code is in a transaction, which each checkpoint commits and begins anew.
static inline void cw_checkpoints_begin(void) { CW_HTM(0); }
static inline void cw_checkpoints_end(void) { CW_HTM(1); }
static inline void cw_checkpoint(void) {
  CW_HTM(3);
  CW_HTM(0);
}

#undef CW_HTM

#endif
