// Stands in front of the usual header when a program is built for the Verilog core.
#include_next <corewright.h>

// Corewright charges nothing for a marker, but a real pipeline would spend a cycle on it.
#define cw_roi_begin() ((void)0)
#define cw_roi_restart() ((void)0)
#define cw_roi_end() ((void)0)
