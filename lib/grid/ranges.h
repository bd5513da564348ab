/* The kernel of the lattice's range scan. */
#ifndef SDPLS_GRID_RANGES_H
#define SDPLS_GRID_RANGES_H

#include "base/number.h"
#include "simd/isa.h"

#include <stddef.h>

/* The cells that it reads at once: the widest vector. */
enum { RANGE_RUN = 8 };

struct range {
    double least, most;
};

static inline struct range range_join(struct range a, struct range b)
{
    return (struct range){smaller(a.least, b.least), larger(a.most, b.most)};
}

/* Gives the range of each piece, `edge` cells long, of a row that runs along the first axis. False,
 * and without a floating-point exception, if a value is NaN or beyond +-limit. */
DECLARE_KERNEL(bool, row_ranges,
               (const double *values, const ptrdiff_t stride[3], const int64_t length[3], int edge,
                double limit, struct range *ranges, ptrdiff_t range_stride));

#endif
