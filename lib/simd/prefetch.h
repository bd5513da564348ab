/* Memory that will be needed soon. Kernels that are busy with arithmetic ask for a piece of it in
 * each turn of their loops, so that the two overlap: a processor drops requests that come in
 * bursts. */
#ifndef SDPLS_SIMD_PREFETCH_H
#define SDPLS_SIMD_PREFETCH_H

enum { CACHE_LINE_VALUES = 8, PIECE_VALUES = 8 * CACHE_LINE_VALUES };

/* A cache line. */
static inline void prefetch(const void *memory)
{
    __builtin_prefetch(memory, 0, 2);
}

/* A list of pieces, by their first values. */
struct lookahead {
    const double **next, **end;
};

static inline void look_ahead(struct lookahead *ahead)
{
    if (ahead->next == ahead->end)
        return;
    const double *piece = *ahead->next++;
#pragma GCC unroll 8
    for (int line = 0; line < PIECE_VALUES; line += CACHE_LINE_VALUES)
        prefetch(piece + line);
}

#endif
