// What the sequential kernels for the parallelizer have in common.
#include <corewright.h>

#include "outcome.h"

// Inlined into main(), the serial version alone would be compiled for its inputs.
#define KERNEL __attribute__((noinline))

// Calls a kernel twice. The first call starts any threads and warms the caches. The second is measured.
static volatile int passes = 2;
#define MEASURE(call)                                                                              \
  for (int pass = 0, last = passes; pass < last; pass++) {                                         \
    cw_roi_restart();                                                                              \
    call;                                                                                          \
    cw_roi_end();                                                                                  \
  }
