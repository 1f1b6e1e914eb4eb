// A rational approximation of the tangent. Its two polynomials do not depend on each other.
static inline float numerator(float x, float w) { return x * ((w - 105) * w + 945); }
static inline float denominator(float w) { return (15 * w - 420) * w + 945; }
