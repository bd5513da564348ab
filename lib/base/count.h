/* Reference counts. They are atomic because objects on different host threads may share a grid. */
#ifndef SDPLS_BASE_COUNT_H
#define SDPLS_BASE_COUNT_H

#include <stdatomic.h>
#include <stdbool.h>

typedef atomic_long reference_count;

static inline void count_retain(reference_count *count)
{
    atomic_fetch_add(count, 1);
}

/* True when the last holder has let go. */
static inline bool count_release(reference_count *count)
{
    return atomic_fetch_sub(count, 1) == 1;
}

#endif
