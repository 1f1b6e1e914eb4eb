// What the workloads for a 486RCP share. Each runs the same C on the core or on a plane.
#include "accelerated.h"

static inline void rcp_finish(void) {
  while (cw_rcp_status() & CW_RCP_BUSY) continue;
}

static inline uint32_t rcp_call(int function, const void *parameters) {
  cw_rcp_execute(function, parameters);
  rcp_finish();
  return cw_rcp_result();
}

// Reads argument 1. For the plane, it loads the file's first design before anything is measured.
static inline int uses_plane(int argc, char **argv, const cw_design *file) {
  if (!version(argc, argv, (const char *const[]){"core", "rcp", 0}, 1)) return 0;
  cw_rcp_load(file, 1);
  rcp_finish();
  return 1;
}

// Measures the second of two runs, when the core's code and data are in its caches.
#define MEASURE_WARM(...)                               \
  for (volatile int round = 0; round < 2; round++) {    \
    cw_roi_restart();                                   \
    __VA_ARGS__;                                        \
    cw_roi_end();                                       \
  }
