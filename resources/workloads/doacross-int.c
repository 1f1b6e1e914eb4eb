// Integer doacross loop: a running sum, with a division on each side of it, for the tsvm template.
// Arguments: [ITERATIONS]. Build with -DSYNC=SERIAL, FLAGS or VARIABLES (the default).
typedef unsigned value_t;
#define VALUE_REGISTER "r"

static inline unsigned before(unsigned a, unsigned b) { return a * a / b; }
static inline unsigned carry(unsigned sum, unsigned term) { return sum + term; }
static inline unsigned after(unsigned sum, unsigned b) { return sum % b + sum; }

#include "doacross.h"
