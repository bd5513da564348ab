/* Memory that will be needed soon. Kernels that are busy with arithmetic ask for a piece of it in
 * each turn of their loops, so that the two overlap: a processor drops requests that come in
 * bursts. */
#ifndef SDPLS_SIMD_PREFETCH_H
#define SDPLS_SIMD_PREFETCH_H

#include <stddef.h>
#include <stdint.h>

enum { CACHE_LINE_VALUES = 8, PIECE_VALUES = 8 * CACHE_LINE_VALUES };

/* A cache line. */
static inline void prefetch(const void *memory)
{
    __builtin_prefetch(memory, 0, 2);
}

/* The same for an address that may lie outside any array. */
static inline void prefetch_address(uintptr_t address)
{
    prefetch((const void *)address); /* NOLINT(performance-no-int-to-ptr): it is never read */
}

/* For the line so many values on, which is needed at once, or else lies outside the array. */
static inline void prefetch_next(const double *from, ptrdiff_t values)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): it is never read */
    __builtin_prefetch((const void *)((uintptr_t)from + (uintptr_t)values * sizeof *from));
}

/* First a list of pieces, by their first values; then the same cache lines of several arrays. */
struct lookahead {
    const double **next, **end;
    uint64_t lines; /* a bit for each */
    const double *arrays;
    int count, pitch;
};

static inline void look_ahead(struct lookahead *ahead)
{
    if (ahead->next != ahead->end) {
        const double *piece = *ahead->next++;
#pragma GCC unroll 8
        for (int line = 0; line < PIECE_VALUES; line += CACHE_LINE_VALUES)
            prefetch(piece + line);
    } else if (ahead->lines) {
        const double *line = ahead->arrays + CACHE_LINE_VALUES * __builtin_ctzll(ahead->lines);
        ahead->lines &= ahead->lines - 1;
        for (int array = ahead->count; array > 0; array--, line += ahead->pitch)
            prefetch(line);
    }
}

#endif
