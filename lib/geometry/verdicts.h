/* Which blocks a pass must look at, from the ranges of the blocks around each. */
#ifndef SDPLS_GEOMETRY_VERDICTS_H
#define SDPLS_GEOMETRY_VERDICTS_H

#include "geometry/pass.h"

/* Verdicts combine by a bitwise or. */
enum verdict { INSIDE = 1, OUTSIDE = 2, UNDECIDED = INSIDE | OUTSIDE };

/* A byte for each of this rank's blocks, and for a ring of blocks around them. */
struct verdicts {
    uint8_t *origin;
    ptrdiff_t stride[3];
};

static inline uint8_t *verdict_at(const struct verdicts *verdicts, const int64_t index[3])
{
    return verdicts->origin +
           (index[0] + index[1] * verdicts->stride[1] + index[2] * verdicts->stride[2]);
}

/* The bytes that judging needs in scan->verdicts. */
int64_t sdpls_verdicts_size(const struct range_scan *scan);

/* From the block's own range alone. */
enum verdict sdpls_own_verdict(const struct range_scan *scan, const struct pass *pass,
                               int64_t number);

struct verdicts sdpls_judge_blocks(const struct range_scan *scan, const struct pass *pass);

#endif
