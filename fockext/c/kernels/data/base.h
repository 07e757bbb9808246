/* What every file of the library starts with. */
#ifndef FOCKEXT_DATA_BASE_H
#define FOCKEXT_DATA_BASE_H

#include "strict.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "../../fockext.h"
#include "../constants.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define ROUNDER 0x1.8p52 /* adding it leaves a neighbouring integer in the low bits */
#define EXPONENT_BITS (UINT64_C(0x7ff) << 52)
#define FARTHEST_POSITION 1e50

static inline int all_finite(const double *values, int64_t count)
{
    uint64_t carried = 0, pattern;
    for (int64_t i = 0; i < count; i++) { /* adding one to the largest exponent carries into the sign */
        memcpy(&pattern, values + i, sizeof pattern);
        carried |= (pattern & EXPONENT_BITS) + (UINT64_C(1) << 52);
    }
    return !(carried >> 63);
}

#endif
