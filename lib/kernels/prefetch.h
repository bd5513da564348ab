/* Memory that will be needed soon. Kernels that are busy with arithmetic ask for a little of it in
 * each turn of their loops, so that the two overlap. */
#ifndef SDPLS_KERNELS_PREFETCH_H
#define SDPLS_KERNELS_PREFETCH_H

enum { CACHE_LINE_VALUES = 8 };

/* A cache line. */
static inline void prefetch(const double *values)
{
    __builtin_prefetch(values, 0, 2);
}

#endif
