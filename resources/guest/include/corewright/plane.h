// The communication box, as a function on a DRHP's plane sees it. Only a .hw.c file can call these.
#ifndef COREWRIGHT_PLANE_H
#define COREWRIGHT_PLANE_H

#include <stdint.h>

// Waits until the slot is empty, and fills it.
void plane_put(unsigned slot, int32_t value);
// Waits until the slot is full, and empties it.
int32_t plane_take(unsigned slot);

#endif
