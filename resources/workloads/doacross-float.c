// Floating-point doacross loop: a first-order filter in single precision, for the tsvm template.
// Arguments: [ITERATIONS]. Build with -DSYNC=SERIAL, FLAGS or VARIABLES (the default).
typedef float value_t;
#define VALUE_REGISTER "f"

static inline float before(float a, float b) { return (a * a + b) / (a + b); }
static inline float carry(float state, float input) { return 0.75f * state + input; }
static inline float after(float state, float b) { return state / (b * b + 1); }

#include "doacross.h"
