// A DRHP, as a core sees it. docs/drhp.md describes the machine.
#ifndef COREWRIGHT_DRHP_H
#define COREWRIGHT_DRHP_H

#include <corewright/design.h>
#include <stdint.h>

#define CW_DRHP_ORDER(number, first, second) \
  __asm__ volatile(".insn r 0x7b, " #number ", 0, zero, %0, %1" ::"r"(first), "r"(second) : "memory")

// Starts a command procedure, after any that is under way. The core goes on.
static inline void cw_drhp_start(const cw_design *procedure) { CW_DRHP_ORDER(1, procedure, 0); }

// Waits until the procedures that were started have ended, and every plane is idle.
static inline void cw_drhp_wait(void) { CW_DRHP_ORDER(2, 0, 0); }

// The parameters of the I/O plane's read and write. Afterwards, `length` is the bytes moved.
typedef struct {
  int descriptor;
  void *buffer;
  uint32_t length;
} cw_io;

// The 486RCP's instructions, which drive LP1. Designs and functions count from 1, in file order.
// The first two return once the plane has been given the command.
static inline void cw_rcp_load(const cw_design *file, int design) { CW_DRHP_ORDER(3, file, design); }

static inline void cw_rcp_execute(int function, const void *parameters) {
  CW_DRHP_ORDER(4, function, parameters);
}

enum { CW_RCP_BUSY = 1, CW_RCP_LOADING = 2, CW_RCP_EXECUTING = 4 };

static inline uint32_t cw_rcp_status(void) {
  uint32_t status;
  __asm__ volatile(".insn r 0x7b, 5, 0, %0, zero, zero" : "=r"(status)::"memory");
  return status;
}

// What the last function to end has returned.
static inline uint32_t cw_rcp_result(void) {
  uint32_t result;
  __asm__ volatile(".insn r 0x7b, 6, 0, %0, zero, zero" : "=r"(result)::"memory");
  return result;
}

#endif
